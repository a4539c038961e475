import type { IncomingMessage } from "node:http";
import { z } from "zod";
import { Failure, certain, messageOf } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import {
  type Send,
  basicLogin,
  httpSender,
  noteClearText,
  parsedJson,
  parsedUrl,
  textOf,
} from "../../http";
import { Patience, isOutage } from "../../network";
import type { Access } from "../../run";
import { loginFailure, secretOf, secretRefused } from "../../secret";
import type { ByteRange } from "../files/store";
import { ADDRESS_HINT, type Namenode, datanodeAt, datanodeHint, namenodeAt } from "./namenodes";

const REDIRECTS = [302, 303, 307];
const BUSY = [502, 503, 504];
const NOT_ACTIVE = /^(Standby|Retriable|ObserverRetryOnActive|SafeMode)Exception$/;
const TOKEN = "delegation token";

const remoteErrorSchema = z.object({
  RemoteException: z.object({ exception: z.string(), message: z.string().nullish() }),
});

type Parameters = Readonly<Record<string, string | number | undefined>>;

export class UnknownOperation extends Failure {}

/** The requests of WebHDFS, with its failures put into words. */
export class WebHdfs {
  /** The one that answered last comes first. */
  private namenodes: readonly Namenode[];
  private readonly secret: string | undefined;
  private hasAnswered = false;

  private constructor(
    private readonly name: string,
    private readonly connection: ConnectionOf<"hdfs">,
    private readonly send: Send,
    private readonly run: Access,
  ) {
    const { url, standbys = [], login } = connection;
    this.namenodes = [url, ...standbys].map(namenodeAt);
    if (login === "password") this.secret = secretOf(run.job, name);
    if (login === "token") this.secret = secretOf(run.job, name, TOKEN).trim();
    if (login) for (const { root } of this.namenodes) noteClearText(name, root, run);
  }

  static async open(name: string, connection: ConnectionOf<"hdfs">, run: Access) {
    return new WebHdfs(name, connection, await httpSender(connection.tls, run), run);
  }

  /** Gives the answer of an operation, or nothing if the path does not exist. */
  ask<T>(op: string, path: string, schema: z.ZodType<T>, more: Parameters = {}) {
    return this.onActive(async (namenode) => {
      const response = await this.request(namenode, path, { op, ...more });
      if (!(await this.succeeded(response, namenode, path))) return undefined;
      const answer = schema.safeParse(parsedJson(await textOf(response, namenode.shown)));
      if (!answer.success) throw foreignAnswer(namenode, "a page");
      return answer.data;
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
    const patience = new Patience(this.run.signal);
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

  private request({ shown, root }: Namenode, path: string, parameters: Parameters) {
    const { user, login } = this.connection;
    const identity =
      login === "token" ? { delegation: this.secret } : login ? {} : { "user.name": user };
    const query = Object.entries({ ...parameters, ...identity }).flatMap(([key, value]) =>
      value === undefined ? [] : `${key}=${encodeURIComponent(value)}`,
    );
    const segments = path.split("/").map(encodeURIComponent);
    const url = new URL(`${root.href}${segments.join("/")}?${query.join("&")}`);
    return this.send({
      url,
      headers: this.password(),
      server: `HDFS at ${shown}`,
      hint: ADDRESS_HINT,
    });
  }

  /** The address may carry a delegation token, so only its host is ever shown. */
  private follow(location: string, namenode: Namenode): Promise<IncomingMessage> {
    const { root, shown } = namenode;
    const named = parsedUrl(location, root);
    if (!named) throw foreignAnswer(namenode, "a redirect to no address");
    if (named.origin === root.origin) {
      return this.send({
        url: named,
        headers: this.password(),
        server: `HDFS at ${shown}`,
        hint: ADDRESS_HINT,
      });
    }
    if (root.protocol === "https:" && named.protocol !== "https:") {
      throw new Failure("source", `${shown} sends readers to ${named.host} without TLS.`, {
        hint: "Set dfs.http.policy on the datanodes, or read through HttpFS or Knox.",
      });
    }
    const url = datanodeAt(named, this.connection);
    return this.send({
      url,
      serverName: named.hostname.replace(/^\[|\]$/g, ""),
      server: `The datanode ${named.host}${url.host === named.host ? "" : `, at ${url.host},`}`,
      hint: datanodeHint(named, namenode),
    });
  }

  private password() {
    const { login, user } = this.connection;
    return login === "password" ? basicLogin(certain(user, "the user"), this.secret ?? "") : {};
  }

  /** False if the path does not exist. */
  private async succeeded(response: IncomingMessage, namenode: Namenode, path: string) {
    const status = response.statusCode ?? 0;
    if (status === 200) return true;
    const { shown } = namenode;
    const remote = remoteErrorSchema.safeParse(parsedJson(await textOf(response, shown))).data;
    if (!remote) {
      if (status === 401 || (status === 403 && this.secret))
        throw this.loginRefused(response, shown);
      if (BUSY.includes(status))
        throw new Failure("unreachable", `${shown} is not ready (HTTP ${status}).`);
      throw foreignAnswer(namenode, `HTTP ${status}`);
    }
    const { exception, message } = remote.RemoteException;
    if (exception === "FileNotFoundException") return false;
    const cause = `${exception}: ${this.withoutTokens(message?.split("\n")[0] ?? "")}`;
    // A standby that is given a token wraps its own exception in another.
    if (NOT_ACTIVE.test(exception) || cause.includes("StandbyException")) {
      throw new Failure("unreachable", `${shown} is not the active namenode: ${cause}`, {
        hint: "List the cluster's other namenodes in the connection's \"standbys\".",
      });
    }
    if (this.connection.login === "token" && /InvalidToken|Security/.test(exception)) {
      throw secretRefused(`${shown} refused the ${TOKEN}: ${cause}`, this.name, TOKEN);
    }
    const refusal = `HDFS refused ${path}: ${cause}`;
    if (status === 400) throw new UnknownOperation("source", refusal);
    throw new Failure(/AccessControl|Security/.test(exception) ? "login" : "source", refusal);
  }

  private loginRefused({ statusCode, headers }: IncomingMessage, shown: string): Failure {
    const { login, user = "" } = this.connection;
    const status = `HTTP ${statusCode}`;
    if (login === "password") return loginFailure(shown, user, this.name, status);
    if (login === "token")
      return secretRefused(`${shown} refused the ${TOKEN}: ${status}`, this.name, TOKEN);
    const hint = /negotiate/i.test(headers["www-authenticate"] ?? "")
      ? 'It uses Kerberos, which Widerow lacks. Fetch a delegation token, and set "login": "token".'
      : 'Set the connection\'s "user" and, for a gateway such as Knox, "login": "password".';
    return new Failure("login", `${shown} asks for a login (${status}).`, { hint });
  }

  private withoutTokens(text: string): string {
    const plain =
      this.connection.login === "token" && this.secret ? text.replaceAll(this.secret, "…") : text;
    return plain.replace(/\b(delegation|token|_)=[^&\s]+/g, "$1=…");
  }
}

function foreignAnswer({ shown }: Namenode, answer: string): Failure {
  const message = `${shown} answered with ${answer}, which is not WebHDFS.`;
  return new Failure("unreachable", message, { hint: ADDRESS_HINT });
}
