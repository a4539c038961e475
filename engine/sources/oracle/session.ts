import oracledb from "oracledb";
import { Failure, messageOf } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import { networkCause, untilStopped } from "../../network";
import type { Access } from "../../run";
import { loginFailure, secretOf } from "../../secret";

export type TextRow = (string | null)[];

/** Left to itself the driver takes numbers through `parseFloat`, and gives handles for LOBs. */
const EXACT: oracledb.ExecuteOptions = {
  fetchTypeHandler({ dbType }) {
    const asText = [oracledb.DB_TYPE_NUMBER, oracledb.DB_TYPE_CLOB, oracledb.DB_TYPE_NCLOB];
    if (asText.some((type) => type === dbType)) return { type: oracledb.DB_TYPE_VARCHAR };
    return dbType === oracledb.DB_TYPE_BLOB ? { type: oracledb.DB_TYPE_RAW } : undefined;
  },
};

const LOGIN_ERRORS = /^(ORA-(01017|01005|01045|28000|28001)|NJS-(101|116))/;

export function oracleName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The driver's message without its link to the error's help page. */
export function oracleCause(error: unknown): string {
  return messageOf(error).split("\n")[0] ?? "";
}

/** One login. It only ever reads. */
export class Session {
  private constructor(
    private readonly connection: oracledb.Connection,
    private readonly signal: AbortSignal,
  ) {}

  static async open(name: string, { connect, user }: ConnectionOf<"oracle">, run: Access) {
    const password = secretOf(run.job, name);
    const login = oracledb.getConnection({ connectString: connect, user, password, expireTime: 1 });
    const connection = await untilStopped(login, run.signal).catch((error: unknown) => {
      const server = `Oracle at ${connect}`;
      if (LOGIN_ERRORS.test(messageOf(error)))
        throw loginFailure(server, user, name, oracleCause(error));
      throw new Failure("unreachable", `${server} cannot be reached: ${networkCause(error)}.`, {
        hint: "Check the address, which has the form host:port/service, and that the listener is up.",
      });
    });
    // Closing waits for a call in progress, which after a stop might take long.
    run.atEnd(() =>
      run.signal.aborted ? void connection.break().catch(() => {}) : connection.close(),
    );

    const session = new Session(connection, run.signal);
    for (const setting of ["TIME_ZONE = 'UTC'", "NLS_CALENDAR = 'GREGORIAN'"]) {
      await session.query(`ALTER SESSION SET ${setting}`);
    }
    return session;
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
