import type { IncomingMessage } from "node:http";
import type { z } from "zod";
import { Failure, certain, messageOf } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import { noteClearText, parsedUrl } from "../../http";
import { Patience, isOutage } from "../../network";
import type { Access } from "../../run";
import { secretOf } from "../../secret";
import type { ByteRange } from "../files/store";
import { type WebClient, answerOf, contentOf, webClient } from "../web-client";
import { ADDRESS_HINT, type Namenode, datanodeAt, datanodeHint, namenodeAt } from "./namenodes";
import { type Caller, TOKEN, foreignAnswer, refusalOf } from "./refusals";

const REDIRECTS = [302, 303, 307];

type Parameters = Readonly<Record<string, string | number | undefined>>;

/** The requests of WebHDFS, each sent to whichever namenode is active. */
export class WebHdfs {
  private hasAnswered = false;

  private constructor(
    private readonly connection: ConnectionOf<"hdfs">,
    private readonly caller: Caller,
    /** The one that answered last comes first. */
    private namenodes: readonly Namenode[],
    private readonly client: WebClient,
    private readonly signal: AbortSignal,
  ) {}

  static async open(name: string, connection: ConnectionOf<"hdfs">, run: Access) {
    const { url, standbys = [], tls, login, user } = connection;
    const namenodes = [url, ...standbys].map(namenodeAt);
    const servers = namenodes.map(({ root }) => root);
    const withPassword = login === "password" ? certain(user, "the user") : undefined;
    const client = await webClient(name, { servers, tls, user: withPassword }, run);
    const token = login === "token" ? secretOf(run.job, name, TOKEN).trim() : undefined;
    if (token) for (const server of servers) noteClearText(name, server, run);
    return new WebHdfs(connection, { name, login, user, token }, namenodes, client, run.signal);
  }

  /** Gives the answer of an operation, or nothing if the path does not exist. */
  ask<T>(op: string, path: string, schema: z.ZodType<T>, more: Parameters = {}) {
    return this.onActive(async (namenode) => {
      const response = await this.request(namenode, path, { op, ...more });
      if (!(await this.succeeded(response, namenode, path))) return undefined;
      const content = contentOf(await answerOf(response, namenode.shown), schema);
      if (content === undefined) throw foreignAnswer(namenode, "a page");
      return content;
    });
  }

  /** A namenode sends the reader on to a datanode, Knox to itself, and HttpFS answers at once. */
  async read(path: string, range: ByteRange | undefined): Promise<IncomingMessage | undefined> {
    const part = range && { offset: range.start, length: range.end - range.start };
    const { namenode, response, location } = await this.onActive(async (asked) => {
      const first = await this.request(asked, path, { op: "OPEN", ...part });
      const sentTo = REDIRECTS.includes(first.statusCode ?? 0) && first.headers.location;
      if (sentTo) first.resume();
      const found = sentTo || (await this.succeeded(first, asked, path));
      return { namenode: asked, response: found ? first : undefined, location: sentTo };
    });
    if (!location) return response;
    const data = await this.follow(location, namenode);
    return (await this.succeeded(data, namenode, path)) ? data : undefined;
  }

  private async onActive<T>(work: (namenode: Namenode) => Promise<T>): Promise<T> {
    const patience = new Patience(this.signal);
    for (;;) {
      const faults: unknown[] = [];
      for (const namenode of this.namenodes) {
        try {
          const result = await work(namenode);
          this.namenodes = [namenode, ...this.namenodes.filter((other) => other !== namenode)];
          this.hasAnswered = true;
          return result;
        } catch (error) {
          if (!isOutage(error)) throw error;
          faults.push(error);
        }
      }
      if (this.hasAnswered && (await patience.allowsRetry())) continue;
      if (faults.length === 1) throw faults[0];
      const lines = ["No namenode is active.", ...faults.map(messageOf)];
      throw new Failure("unreachable", lines.join("\n  "));
    }
  }

  private request(namenode: Namenode, path: string, parameters: Parameters) {
    const { user, login, token } = this.caller;
    const identity = login === "token" ? { delegation: token } : login ? {} : { "user.name": user };
    const query = Object.entries({ ...parameters, ...identity }).flatMap(([key, value]) =>
      value === undefined ? [] : `${key}=${encodeURIComponent(value)}`,
    );
    const segments = path.split("/").map(encodeURIComponent);
    const url = new URL(`${namenode.root.href}${segments.join("/")}?${query.join("&")}`);
    return this.sendTo(namenode, url);
  }

  private sendTo({ shown }: Namenode, url: URL): Promise<IncomingMessage> {
    return this.client.asUser({ url, server: `HDFS at ${shown}`, hint: ADDRESS_HINT });
  }

  /** The address may carry a delegation token, so only its host is ever shown. */
  private follow(location: string, namenode: Namenode): Promise<IncomingMessage> {
    const { root, shown } = namenode;
    const named = parsedUrl(location, root);
    if (!named) throw foreignAnswer(namenode, "a redirect to no address");
    if (named.origin === root.origin) return this.sendTo(namenode, named);
    if (root.protocol === "https:" && named.protocol !== "https:") {
      throw new Failure("source", `${shown} sends readers to ${named.host} without TLS.`, {
        hint: "Set dfs.http.policy on the datanodes, or read through HttpFS or Knox.",
      });
    }
    const url = datanodeAt(named, this.connection);
    return this.client.anonymously({
      url,
      serverName: named.hostname.replace(/^\[|\]$/g, ""),
      server: `The datanode ${named.host}${url.host === named.host ? "" : `, at ${url.host},`}`,
      hint: datanodeHint(named, namenode),
    });
  }

  /** False if the path does not exist. */
  private async succeeded(response: IncomingMessage, namenode: Namenode, path: string) {
    if (response.statusCode === 200) return true;
    const answer = await answerOf(response, namenode.shown);
    const refusal = refusalOf(answer, this.caller, namenode, path);
    if (refusal) throw refusal;
    return false;
  }
}
