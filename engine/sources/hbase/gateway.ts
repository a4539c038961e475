import * as z from "zod";
import { Failure } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import { clipped } from "../../../app/words";
import { type Send, parsedUrl } from "../../http";
import type { Access } from "../../run";
import { loginFailure } from "../../secret";
import { type Answer, answerOf, asksForKerberos, contentOf, webClient } from "../web-client";

const ADDRESS_HINT =
  'Give the address of HBase\'s REST gateway, such as http://host:8080. "hbase rest start" starts one.';
/** For a gateway that takes no count of cells with each request. */
const USUAL_BATCH = 1000;
const PATIENCE_TO_DELETE_MS = 5000;

const namespacesSchema = z.object({ Namespace: z.array(z.string()) });
const tablesSchema = z.object({ table: z.array(z.object({ name: z.string() })).default([]) });
const familiesSchema = z.object({ ColumnSchema: z.array(z.object({ name: z.string() })) });

/** Keys, columns and values are in base 64. A row may go on in the next batch. */
const batchSchema = z.object({
  Row: z.array(
    z.object({
      key: z.string(),
      Cell: z.array(z.object({ column: z.string(), $: z.string().default("") })),
    }),
  ),
});
export type GatewayRow = z.infer<typeof batchSchema>["Row"][number];

/** The requests of HBase's REST gateway. None of them changes a table. */
export class Gateway {
  private readonly server: string;

  private constructor(
    private readonly name: string,
    private readonly connection: ConnectionOf<"hbase">,
    private readonly root: string,
    private readonly send: Send,
  ) {
    this.server = `HBase at ${connection.url}`;
  }

  static async open(name: string, connection: ConnectionOf<"hbase">, run: Access) {
    const { tls, user } = connection;
    const url = parsedUrl(connection.url);
    if (!url) {
      const message = `${connection.url} is not an HTTP address.`;
      throw new Failure("project", message, { hint: ADDRESS_HINT });
    }
    const { asUser } = await webClient(name, { servers: [url], tls, user }, run);
    return new Gateway(name, connection, url.origin + url.pathname.replace(/\/+$/, ""), asUser);
  }

  async namespaces(): Promise<string[]> {
    return this.parsed(await this.request("GET", ["namespaces"]), namespacesSchema).Namespace;
  }

  async tables(namespace: string): Promise<string[]> {
    const answer = await this.request("GET", ["namespaces", namespace, "tables"]);
    return this.parsed(answer, tablesSchema).table.map((table) => table.name);
  }

  /** Gives nothing for a table that does not exist. */
  async families(table: string): Promise<string[] | undefined> {
    const answer = await this.request("GET", [table, "schema"]);
    if (answer.status === 404) return undefined;
    return this.parsed(answer, familiesSchema).ColumnSchema.map((family) => family.name);
  }

  /** Gives the id of a scanner of the newest cells, from `startRow` on. */
  async openScanner(table: string, startRow: string | undefined): Promise<string> {
    const settings = { batch: USUAL_BATCH, startRow, maxVersions: 1, cacheBlocks: false };
    const answer = await this.request("PUT", [table, "scanner"], {
      body: JSON.stringify(settings),
    });
    // The gateway names itself as it is known inside its own network, so only the id is of use.
    const id = /\/scanner\/(\w+)$/.exec(answer.headers.location ?? "")?.[1];
    if (answer.status === 201 && id) return id;
    throw this.failureOf(answer, "A gateway with hbase.rest.readonly set refuses scanners too.");
  }

  /** Each call moves the scanner on, so one that failed must not be repeated. */
  async nextBatch(
    table: string,
    scanner: string,
    cells: number,
  ): Promise<GatewayRow[] | undefined> {
    const answer = await this.request("GET", [table, "scanner", scanner], { query: `?c=${cells}` });
    if (answer.status === 204) return undefined;
    if ([404, 410].includes(answer.status)) {
      throw new Failure(
        "unreachable",
        `${this.server} has lost the scanner (HTTP ${answer.status}).`,
        {
          hint: "Check that the table is enabled, and that a load balancer keeps to one gateway.",
        },
      );
    }
    return this.parsed(answer, batchSchema).Row;
  }

  /** Also after a stop. A scanner that cannot be deleted is left to expire. */
  async deleteScanner(table: string, scanner: string): Promise<void> {
    const signal = AbortSignal.timeout(PATIENCE_TO_DELETE_MS);
    await this.request("DELETE", [table, "scanner", scanner], { signal }).catch(() => {});
  }

  private async request(
    method: string,
    path: readonly string[],
    { body, signal, query = "" }: { body?: string; signal?: AbortSignal; query?: string } = {},
  ): Promise<Answer> {
    const segments = path.map((segment) => encodeURIComponent(segment).replaceAll("%3A", ":"));
    const headers = {
      accept: "application/json",
      // The gateway's guard against forged requests asks only that this is present.
      "x-xsrf-header": "widerow",
      ...(body && { "content-type": "application/json" }),
    };
    const { server } = this;
    const url = new URL([this.root, ...segments].join("/") + query);
    const request = { url, method, headers, body, signal, server, hint: ADDRESS_HINT };
    return answerOf(await this.send(request), server);
  }

  private parsed<T>(answer: Answer, schema: z.ZodType<T>): T {
    const content = answer.status === 200 && contentOf(answer, schema);
    if (content) return content;
    throw this.failureOf(answer);
  }

  private failureOf(answer: Answer, ifForbidden?: string): Failure {
    const { status, body } = answer;
    const { server, connection } = this;
    const exception = /[\w.]+Exception\b[^\r\n<]*/.exec(body)?.[0];
    const cause = `HTTP ${status}${exception ? `: ${clipped(exception, 300)}` : ""}`;
    if (status === 401 && asksForKerberos(answer)) {
      return new Failure("login", `${server} asks for Kerberos, which Widerow lacks.`, {
        hint: "Go through a gateway that takes a password, such as Knox.",
      });
    }
    if (status === 401) {
      if (connection.user) return loginFailure(server, connection.user, this.name, cause);
      return new Failure("login", `${server} asks for a login.`, {
        hint: 'Give the connection a "user".',
      });
    }
    if (status === 403)
      return new Failure("login", `${server} refused: ${cause}.`, { hint: ifForbidden });
    if (status >= 500) return new Failure("unreachable", `${server} failed: ${cause}.`);
    const answered = status === 200 ? "a page" : cause;
    return new Failure(
      "source",
      `${connection.url} answered with ${answered}, which is not what HBase's gateway says.`,
      {
        hint: ADDRESS_HINT,
      },
    );
  }
}
