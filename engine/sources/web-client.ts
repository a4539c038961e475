import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import type { z } from "zod";
import type { Tls } from "../../app/project/connection-schema";
import { type Send, basicLogin, httpSender, noteClearText, parsedJson, textOf } from "../http";
import type { Access } from "../run";
import { secretOf } from "../secret";

/** What WebHDFS and HBase's gateway share: JSON over HTTP, perhaps behind Knox and its password. */

export interface WebClient {
  /** Adds the password, so it is only for the servers that the connection names. */
  readonly asUser: Send;
  readonly anonymously: Send;
}

interface Settings {
  readonly servers: readonly URL[];
  readonly tls?: Tls;
  /** The user whose password is the connection's secret, if it is one. */
  readonly user?: string;
}

export async function webClient(
  name: string,
  { servers, tls, user }: Settings,
  run: Access,
): Promise<WebClient> {
  const send = await httpSender(tls, run);
  if (!user) return { asUser: send, anonymously: send };
  const login = basicLogin(user, secretOf(run.job, name));
  for (const server of servers) noteClearText(name, server, run);
  return {
    asUser: (request) => send({ ...request, headers: { ...login, ...request.headers } }),
    anonymously: send,
  };
}

/** A response that has been read to its end. */
export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

export async function answerOf(response: IncomingMessage, server: string): Promise<Answer> {
  const { statusCode: status = 0, headers } = response;
  return { status, headers, body: await textOf(response, server) };
}

/** Gives nothing for a body that is not JSON of that form. */
export function contentOf<T>({ body }: Answer, schema: z.ZodType<T>): T | undefined {
  return schema.safeParse(parsedJson(body)).data;
}

export function asksForKerberos({ headers }: Answer): boolean {
  return /negotiate/i.test(headers["www-authenticate"] ?? "");
}
