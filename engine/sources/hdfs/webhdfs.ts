import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { z } from "zod";
import { Failure } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import { networkCause } from "../../network";

const SILENCE_MS = 60_000;
const SCHEMES: Readonly<Record<string, string>> = {
  webhdfs: "http",
  swebhdfs: "https",
  http: "http",
  https: "https",
};
const ADDRESS_HINT =
  "Give the namenode's HTTP address, such as webhdfs://namenode:9870 (50070 before Hadoop 3).";

const remoteErrorSchema = z.object({
  RemoteException: z.object({ exception: z.string(), message: z.string().nullish() }),
});

export function parsedJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

/** The requests of WebHDFS, with its failures put into words. */
export class WebHdfs {
  private readonly base: string;

  constructor(
    private readonly connection: ConnectionOf<"hdfs">,
    private readonly signal: AbortSignal,
  ) {
    const [, scheme = "", rest = ""] = /^(\w+):\/\/(.+?)\/*$/.exec(connection.url) ?? [];
    const http = SCHEMES[scheme.toLowerCase()];
    const address = `${http}://${rest.replace(/\/webhdfs\/v1$/, "")}`;
    if (!http || !isUrl(address)) {
      const message = `${connection.url} is not a WebHDFS address.`;
      throw new Failure("project", message, { hint: ADDRESS_HINT });
    }
    this.base = `${address}/webhdfs/v1`;
  }

  /** Gives the answer of an operation that succeeded, or nothing if the path does not exist. */
  async request(op: string, path: string, more: object = {}): Promise<IncomingMessage | undefined> {
    const segments = path.split("/").filter((segment) => segment && segment !== ".");
    const url = new URL(`${this.base}/${segments.map(encodeURIComponent).join("/")}`);
    url.searchParams.set("op", op);
    for (const [name, value] of Object.entries(more)) url.searchParams.set(name, String(value));
    if (this.connection.user) url.searchParams.set("user.name", this.connection.user);

    let response = await this.get(url, `HDFS at ${this.connection.url}`, ADDRESS_HINT);
    const { location } = response.headers;
    if (response.statusCode === 307 && location) {
      response.resume();
      // The address may carry a delegation token, so only its host is ever shown.
      const datanode = new URL(location, url);
      const hint = "The namenode sends readers there, so this machine must reach every datanode.";
      response = await this.get(datanode, `The datanode ${datanode.host}`, hint);
    }
    if (response.statusCode === 200) return response;

    const remote = remoteErrorSchema.safeParse(parsedJson(await text(response))).data;
    if (!remote) throw this.foreignAnswer(`HTTP ${response.statusCode}`);
    const { exception, message } = remote.RemoteException;
    if (exception === "FileNotFoundException") return undefined;
    const code = /AccessControl|Security/.test(exception) ? "login" : "source";
    const cause = message?.split("\n")[0] ?? "";
    throw new Failure(code, `HDFS refused ${path}: ${exception}: ${cause}`);
  }

  foreignAnswer(answer: string): Failure {
    const { url } = this.connection;
    if (answer.endsWith("401")) {
      return new Failure("login", `${url} asks for a login (${answer}).`, {
        hint: 'Set the connection\'s "user". Kerberos and gateway logins are not supported.',
      });
    }
    const message = `${url} answered with ${answer}, which is not WebHDFS.`;
    return new Failure("unreachable", message, { hint: ADDRESS_HINT });
  }

  private get(url: URL, server: string, hint: string): Promise<IncomingMessage> {
    return new Promise((resolve, reject) => {
      const options = { signal: this.signal, timeout: SILENCE_MS, agent: false };
      const request = (url.protocol === "https:" ? https : http).get(url, options, resolve);
      request.on("timeout", () => request.destroy(new Error("it was silent for a minute")));
      request.on("error", (error) => {
        const message = `${server} cannot be reached: ${networkCause(error)}.`;
        reject(new Failure("unreachable", message, { hint }));
      });
    });
  }
}

function isUrl(text: string): boolean {
  try {
    return Boolean(new URL(text));
  } catch {
    return false;
  }
}
