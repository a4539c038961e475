import { mkdir } from "node:fs/promises";
import { totalmem } from "node:os";
import { join } from "node:path";
import {
  type DuckDBAppender,
  type DuckDBConnection,
  type DuckDBDataChunk,
  DuckDBInstance,
} from "@duckdb/node-api";
import { Failure, certain, messageOf } from "../../app/failure";
import { type Block, blocksOf, redeemed } from "./blocks";
import { type Row, cellOf } from "./cells";
import { addFunctions } from "./functions";
import { LargeValues } from "./large-values";
import { literal } from "./sql";

/** A quarter of the machine, up to 4 GiB: a local Cassandra needs room too. The rest spills. */
const MEMORY_MIB = Math.floor(Math.min(totalmem() / 4, 4 * 2 ** 30) / 2 ** 20);

/** DuckDB holds up to a quarter more than its limit, and cannot work within less than `least`. */
const LIMIT = { share: 0.8, least: 128 };

function workspaceFailure(reason: string): Failure {
  const hint = "Free some disk or memory, or set WIDEROW_HOME to a folder on a larger disk.";
  return new Failure("workspace", `The workspace could not go on: ${reason}`, { hint });
}

/** Does something to a file of the workspace, which fails as the workspace does on a full disk. */
export function onDisk<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw workspaceFailure(messageOf(error));
  }
}

/** DuckDB refused a statement. Whoever knows which expression it came from says so. */
export class SqlFailure extends Failure {
  readonly reason: string;

  constructor(error: unknown) {
    const reason = (messageOf(error).split("\n")[0] ?? "").replace(/^[\w ]+ Error: /, "");
    const surroundings = /^(IO|Out of Memory|FATAL|TransactionContext) Error/.test(
      messageOf(error),
    );
    if (surroundings) {
      const { message, hint } = workspaceFailure(reason).problem;
      super("workspace", message, { hint });
    } else {
      super("expression", reason);
    }
    this.reason = reason;
  }
}

/** The DuckDB file in which one run stages its rows. It runs one statement at a time. */
export class Workspace {
  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
    private readonly signal: AbortSignal,
    /** The one folder whose files its statements can reach. */
    readonly folder: string,
    readonly large: LargeValues,
    private readonly schema = "main",
  ) {
    signal.addEventListener("abort", this.interrupt);
  }

  static open(folder: string, signal: AbortSignal, memoryMib = MEMORY_MIB): Promise<Workspace> {
    return Workspace.create(join(folder, "workspace.duckdb"), memoryMib, folder, signal);
  }

  /** One that never waits for the disk until it spills. It leaves memory for a run beside it. */
  static openInMemory(folder: string, signal: AbortSignal): Promise<Workspace> {
    return Workspace.create(":memory:", Math.floor(MEMORY_MIB / 2), folder, signal);
  }

  private static async create(
    path: string,
    memoryMib: number,
    folder: string,
    signal: AbortSignal,
  ) {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const instance = await DuckDBInstance.create(path, {
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      memory_limit: `${Math.max(LIMIT.least, Math.floor(memoryMib * LIMIT.share))}MiB`,
      // Choosing a compression for each column costs more time than all else in staging a table.
      force_compression: "uncompressed",
      // Its log makes each statement durable, so there is no hurry to fold that into the file.
      checkpoint_threshold: "1GB",
      temp_directory: join(folder, "spill"),
    });
    const connection = await instance.connect();
    await addFunctions(connection);
    const large = new LargeValues(folder);
    await connection.run(`
      CREATE OR REPLACE MACRO wr_size(b) AS ${large.sizeSql};
      SET TimeZone = 'UTC';
      SET Calendar = 'gregorian';
      SET allowed_directories = [${literal(folder)}];
      SET enable_external_access = false;
      SET lock_configuration = true`);
    return new Workspace(instance, connection, signal, folder, large);
  }

  /**
   * Lends `work` a connection of its own, which runs beside this one and stops by its own signal.
   * What it creates without naming a schema goes into `schema`, which must exist.
   */
  async beside<T>(
    schema: string,
    signal: AbortSignal,
    work: (workspace: Workspace) => Promise<T>,
  ): Promise<T> {
    const other = new Workspace(
      this.instance,
      await this.instance.connect(),
      signal,
      this.folder,
      this.large,
      schema,
    );
    try {
      await other.run(`SET search_path = ${literal(`${schema},main`)}`);
      return await work(other);
    } finally {
      other.disconnect();
    }
  }

  /**
   * Runs an INSERT beside other statements, and gives the number of its rows. They join the table,
   * and get their rowids, only after its `turn`, and not at all if that fails.
   */
  insertInTurn(sql: string, turn: () => Promise<void>): Promise<number> {
    return this.beside(this.schema, this.signal, async (other) => {
      await other.run("BEGIN");
      const [[inserted] = []] = await other.rows(sql);
      await turn();
      await other.run("COMMIT");
      return Number(inserted);
    });
  }

  private readonly interrupt = () => this.connection.interrupt();

  private async guarded<T>(work: () => Promise<T>): Promise<T> {
    this.signal.throwIfAborted();
    try {
      return await work();
    } catch (error) {
      this.signal.throwIfAborted();
      throw new SqlFailure(error);
    }
  }

  async run(sql: string): Promise<void> {
    await this.guarded(() => this.connection.run(sql));
  }

  /** For results that are small by construction. Anything else goes through `stream`. */
  async rows(sql: string): Promise<Row[]> {
    const result = await this.guarded(() => this.connection.runAndReadAll(sql));
    return result.getRows().map((row) => row.map((value) => cellOf(value, this.large)));
  }

  /** Computes named counts in one pass over `from`. A null, as from an empty sum, is zero. */
  async counts<Name extends string>(
    from: string,
    aggregates: Readonly<Record<Name, string>>,
  ): Promise<Record<Name, number>> {
    const entries = Object.entries<string>(aggregates);
    const [row] = await this.rows(
      `SELECT ${entries.map(([, sql]) => sql).join(", ")} FROM ${from}`,
    );
    const values = certain(row, "a row of counts");
    const counts = entries.map(([name], index) => [name, Number(values[index] ?? 0)]);
    return Object.fromEntries(counts) as Record<Name, number>;
  }

  async count(from: string): Promise<number> {
    return (await this.counts(from, { rows: "count(*)" })).rows;
  }

  /** Yields a result in chunks, whose rows are made only as they are asked for. */
  async *stream(sql: string): AsyncGenerator<Iterable<Row>> {
    for await (const chunk of this.chunks(sql)) yield rowsOf(chunk, this.large);
  }

  /** The fast way for many rows. */
  async *blocks(sql: string, mostRows = Infinity): AsyncGenerator<Block> {
    for await (const chunk of this.chunks(sql)) {
      for (const block of blocksOf(chunk, mostRows)) yield* redeemed(block, this.large);
      // The collector does not know how much memory a chunk holds, and would free it late.
      chunk.reset();
    }
  }

  private async *chunks(sql: string): AsyncGenerator<DuckDBDataChunk> {
    const result = await this.guarded(() => this.connection.stream(sql));
    for (;;) {
      const chunk = await this.guarded(() => result.fetchChunk());
      // An interrupted stream ends just as a finished one does.
      this.signal.throwIfAborted();
      if (!chunk || chunk.rowCount === 0) return;
      yield chunk;
    }
  }

  /** Lends `fill` an appender for a table. No other statement may run until it is done. */
  async append(table: string, fill: (appender: DuckDBAppender) => Promise<void>): Promise<void> {
    const appender = await this.connection.createAppender(table, this.schema);
    try {
      await fill(appender);
    } finally {
      await this.guarded(async () => appender.closeSync());
    }
  }

  private disconnect(): void {
    this.signal.removeEventListener("abort", this.interrupt);
    this.connection.closeSync();
  }

  close(): void {
    this.disconnect();
    this.instance.closeSync();
    this.large.close();
  }
}

function* rowsOf(chunk: DuckDBDataChunk, large: LargeValues): Generator<Row> {
  const vectors = Array.from({ length: chunk.columnCount }, (_, i) => chunk.getColumnVector(i));
  for (let row = 0; row < chunk.rowCount; row++) {
    yield vectors.map((vector) => cellOf(vector.getItem(row), large));
  }
}
