import oracledb from "oracledb";
import type { ConnectionOf } from "../../../app/project/schema";
import { untilStopped } from "../../network";
import type { Access } from "../../run";
import { logIn } from "./login";

export type TextRow = (string | null)[];

/** What the driver tells of a column. Its typings lack the last three. */
export interface Metadata extends Pick<
  oracledb.Metadata<object>,
  "name" | "dbTypeName" | "precision" | "scale"
> {
  readonly dbColumnName?: string;
  readonly vectorFormat?: number;
  readonly vectorDimensions?: number;
}

/** Left to itself the driver takes numbers through `parseFloat`, and gives handles for LOBs. */
const EXACT: oracledb.ExecuteOptions = {
  fetchTypeHandler({ dbType }) {
    const asText = [oracledb.DB_TYPE_NUMBER, oracledb.DB_TYPE_CLOB, oracledb.DB_TYPE_NCLOB];
    if (asText.some((type) => type === dbType)) return { type: oracledb.DB_TYPE_VARCHAR };
    return dbType === oracledb.DB_TYPE_BLOB ? { type: oracledb.DB_TYPE_RAW } : undefined;
  },
};

/** In Thick mode it is the database that turns numbers into text. */
const SETTINGS = [
  "TIME_ZONE = 'UTC'",
  "NLS_CALENDAR = 'GREGORIAN'",
  "NLS_NUMERIC_CHARACTERS = '.,'",
];

export function oracleName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** One login. It only ever reads. */
export class Session {
  private closed = false;

  private constructor(
    private readonly connection: oracledb.Connection,
    private readonly signal: AbortSignal,
  ) {}

  static async open(name: string, connection: ConnectionOf<"oracle">, run: Access) {
    const session = new Session(await logIn(name, connection, run), run.signal);
    run.atEnd(() => session.close());
    for (const setting of SETTINGS) await session.query(`ALTER SESSION SET ${setting}`);
    return session;
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    // Closing waits for a call in progress, which after a stop might take long.
    if (this.signal.aborted) void this.connection.break().catch(() => {});
    else await this.connection.close();
  }

  /** The columns of a SELECT, which is parsed and not run. */
  async describe(sql: string): Promise<Metadata[]> {
    return (await this.await(this.connection.getStatementInfo(sql))).metaData ?? [];
  }

  get version(): string {
    return this.connection.oracleServerVersionString;
  }

  /** For the dictionary, whose answers are small and all text. */
  async query(sql: string, binds: Readonly<Record<string, string>> = {}): Promise<TextRow[]> {
    const result = await this.await(this.connection.execute<TextRow>(sql, binds, EXACT));
    return result.rows ?? [];
  }

  async *pages(sql: string, size: number): AsyncGenerator<unknown[][]> {
    const options = { ...EXACT, resultSet: true };
    const { resultSet } = await this.await(this.connection.execute<unknown[]>(sql, [], options));
    if (!resultSet) throw new Error("a SELECT gave no result set");
    // On a failure the result set is closed with its connection.
    for (;;) {
      const rows = await this.await(resultSet.getRows(size));
      if (rows.length === 0) return await this.await(resultSet.close());
      yield rows;
    }
  }

  private await<T>(call: Promise<T>): Promise<T> {
    return untilStopped(call, this.signal);
  }
}
