import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import {
  DuckDBInstance,
  type DuckDBResult,
  type DuckDBType,
  type DuckDBValue,
} from "@duckdb/node-api";
import { Failure, messageOf } from "../../../app/failure";
import type { Access } from "../../run";
import { literal } from "../../workspace/sql";
import { MAGIC, damagedParquet } from "./footer";

/**
 * Decodes Parquet's pages, in a DuckDB of its own since the workspace is busy taking the rows. It
 * sees only the excerpts that are copied into its folder, each for as long as it is read.
 */
export class ParquetDecoder {
  private opened: Promise<{ folder: string; instance: DuckDBInstance }> | undefined;
  private readonly known = new Map<string, Promise<DuckDBType[]>>();
  private excerpts = 0;

  constructor(private readonly run: Pick<Access, "job" | "atEnd">) {}

  /** The types of the columns that a footer without rows lists. */
  types(footer: Buffer): Promise<DuckDBType[]> {
    const key = footer.toString("latin1");
    const types =
      this.known.get(key) ?? this.query([footer], "*", async (result) => result.columnTypes());
    this.known.set(key, types);
    return types;
  }

  /** Gives `take` the chunks of some columns. `content` is a whole file, but for its first magic. */
  read(
    content: AsyncIterable<Buffer>,
    columns: readonly string[],
    take: (columns: DuckDBValue[][], rows: number) => void,
  ): Promise<void> {
    return this.query(content, columns.join(", ") || "1", async (result, guarded) => {
      for (;;) {
        const chunk = await guarded(() => result.fetchChunk());
        if (!chunk || chunk.rowCount === 0) return;
        take(chunk.getColumns(), chunk.rowCount);
      }
    });
  }

  private async query<T>(
    content: Iterable<Buffer> | AsyncIterable<Buffer>,
    selected: string,
    use: (result: DuckDBResult, guarded: <R>(work: () => Promise<R>) => Promise<R>) => Promise<T>,
  ): Promise<T> {
    const { folder, instance } = await (this.opened ??= this.open());
    const path = join(folder, `${this.excerpts++}.parquet`);
    const guarded = <R>(work: () => Promise<R>) =>
      work().catch((error: unknown) => {
        throw failureOf(messageOf(error).replaceAll(path, "the file"));
      });
    const connection = await instance.connect();
    try {
      await copy(content, path);
      // A path is a pattern to DuckDB.
      const only = literal(path.replace(/[*?[]/g, "[$&]"));
      const sql = `SELECT ${selected} FROM read_parquet(${only}, hive_partitioning = false)`;
      return await use(await guarded(() => connection.stream(sql)), guarded);
    } finally {
      connection.closeSync();
      await rm(path, { force: true });
    }
  }

  private async open() {
    const parent = this.run.job.workspaceFolder;
    await mkdir(parent, { recursive: true, mode: 0o700 });
    const folder = await mkdtemp(join(parent, "parquet-"));
    const instance = await DuckDBInstance.create(":memory:", {
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      memory_limit: "1GiB",
      temp_directory: join(folder, "spill"),
      // Rows are taken more slowly than one thread decodes them.
      threads: "1",
    });
    this.run.atEnd(async () => {
      instance.closeSync();
      await rm(folder, { recursive: true, force: true });
    });
    const connection = await instance.connect();
    await connection.run(`
      SET enable_external_file_cache = false;
      SET allowed_directories = [${literal(folder)}];
      SET enable_external_access = false;
      SET lock_configuration = true`);
    connection.closeSync();
    return { folder, instance };
  }
}

async function copy(
  content: Iterable<Buffer> | AsyncIterable<Buffer>,
  path: string,
): Promise<void> {
  async function* bytes() {
    yield MAGIC;
    yield* content;
  }
  await writeFile(path, bytes(), { mode: 0o600 }).catch((error: NodeJS.ErrnoException) => {
    if (!error.syscall) throw error;
    throw new Failure("workspace", `A part of the file cannot be copied: ${error.message}`, {
      hint: "Free some disk, or set WIDEROW_HOME to a folder on a larger disk.",
    });
  });
}

function failureOf(message: string): Failure {
  const reason = (message.split("\n")[0] ?? "").replace(/^[\w ]*Error: /, "").replace(/\.$/, "");
  if (!message.startsWith("Out of Memory")) return damagedParquet(reason);
  return new Failure("input", "A row group of the Parquet file needs over 1 GiB of memory.", {
    hint: "Write the file with smaller row groups.",
  });
}
