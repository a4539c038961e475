import http, { type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import https from "node:https";
import { Failure } from "../app/failure";
import type { Tls } from "../app/project/connection-schema";
import { byteSize } from "../app/words";
import { SILENCE_MS, SILENT, networkCause } from "./network";
import type { Access } from "./run";
import { expecting, tlsHint, tlsOptions } from "./tls";

const LARGEST_ANSWER = 256_000_000;

export interface HttpRequest {
  readonly url: URL;
  readonly method?: string;
  readonly headers?: OutgoingHttpHeaders;
  readonly body?: string;
  /** The name that the certificate must carry, in place of the one in the connection's `tls`. */
  readonly serverName?: string;
  /** In place of the run's. */
  readonly signal?: AbortSignal;
  /** What to call the server, and what to try, if it cannot be reached. */
  readonly server: string;
  readonly hint: string;
}

/** Sends one request. It never repeats one, and follows no redirect. */
export type Send = (request: HttpRequest) => Promise<IncomingMessage>;

export async function httpSender(tls: Tls | undefined, run: Access): Promise<Send> {
  const secure = await tlsOptions(tls ?? {}, run.job.projectFolder);
  const agents = [new http.Agent({ keepAlive: true }), new https.Agent({ keepAlive: true })];
  run.atEnd(() => agents.forEach((agent) => agent.destroy()));

  return ({ url, method, headers, body, serverName, signal = run.signal, server, hint }) =>
    new Promise((resolve, reject) => {
      const options = { method, headers, signal, timeout: SILENCE_MS };
      const request =
        url.protocol === "https:"
          ? https.request(url, {
              ...options,
              ...secure,
              ...expecting(serverName),
              agent: agents[1],
            })
          : http.request(url, { ...options, agent: agents[0] });
      request.on("response", resolve);
      request.on("timeout", () => request.destroy(new Error(SILENT)));
      request.on("error", (error) => {
        const message = `${server} cannot be reached: ${networkCause(error)}.`;
        reject(new Failure("unreachable", message, { hint: tlsHint(error) ?? hint }));
      });
      request.end(body);
    });
}

export async function textOf(response: IncomingMessage, server: string): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of response as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > LARGEST_ANSWER) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw new Failure("unreachable", `${server} broke off its answer: ${networkCause(error)}.`);
  }
  if (size <= LARGEST_ANSWER) return Buffer.concat(chunks).toString();
  throw new Failure("source", `${server} sent an answer of over ${byteSize(LARGEST_ANSWER)}.`);
}

export function parsedJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

export function parsedUrl(text: string, base?: URL): URL | undefined {
  try {
    const url = new URL(text, base);
    return /^https?:$/.test(url.protocol) ? url : undefined;
  } catch {
    return undefined;
  }
}

export function basicLogin(user: string, password: string): OutgoingHttpHeaders {
  return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` };
}

/** Says so where a secret would cross a network unencrypted. */
export function noteClearText(name: string, url: URL, run: Access): void {
  if (url.protocol === "https:" || /^(127(\.\d+){3}|localhost|\[::1\])$/.test(url.hostname)) return;
  run.notice(
    `${name}: its secret goes to ${url.host} without TLS, so others on the way can read it.`,
  );
}
