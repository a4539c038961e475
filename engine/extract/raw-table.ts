import { randomUUID } from "node:crypto";
import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../app/failure";
import type { Place } from "../sources/source";
import { literal } from "../workspace/sql";
import { type Workspace, workspaceFailure } from "../workspace/workspace";
import { rawName } from "./column-types";

const WRITE_AT_LENGTH = 2 ** 16;
const INSTALMENT_LENGTH = 16 * 2 ** 20;
/** DuckDB reads a file in pieces of at least one line, and a character takes up to three bytes. */
const lineLimit = (longest: number) => 3 * longest + 2 ** 21;
const NEEDS_QUOTES = /^$|[",\r\n]/;

/**
 * The table that holds a source's text. Rows reach it through a CSV file of our own, in instalments
 * that DuckDB loads while the source is read on. An appender's call for each cell is far slower.
 */
export class RawTable {
  private text = "";
  private file: { readonly path: string; readonly handle: number } | undefined;
  private size = { rows: 0, length: 0, longest: 0 };
  private loading: Promise<void> = Promise.resolve();
  private failure: { readonly error: unknown } | undefined;
  private readonly columns: readonly (readonly [name: string, type: string])[];

  constructor(
    private readonly name: string,
    needed: readonly number[],
    private readonly workspace: Workspace,
  ) {
    this.columns = [
      ["file", "INTEGER"],
      ["line", "DOUBLE"],
      ["fault", "VARCHAR"],
      ["record", "VARCHAR"],
      ...needed.map((index) => [rawName(index), "VARCHAR"] as const),
    ];
  }

  create(): Promise<void> {
    const columns = this.columns.map((column) => column.join(" "));
    return this.workspace.run(`CREATE OR REPLACE TABLE ${this.name} (${columns.join(", ")})`);
  }

  /** Makes the table anew, since a DELETE would let DuckDB renumber its rows at any later time. */
  keepOnly(parts: readonly number[]): Promise<void> {
    return this.workspace.run(`
      CREATE OR REPLACE TABLE ${this.name} AS
      FROM ${this.name} WHERE file IN (SELECT unnest([${parts.join(", ")}])) ORDER BY rowid`);
  }

  /** Adds a row, or with a `fault` a record that could not be split, whose values are all null. */
  add(
    place: Place | undefined,
    values: readonly (string | null)[],
    fault?: { reason: string; record: string },
  ): void {
    let line = place ? `${place.file},${place.line ?? ""},` : ",,";
    line += fault ? `${field(fault.reason)},${field(fault.record)}` : ",";
    for (const value of values) line += value === null ? "," : `,${field(value)}`;
    this.text += `${line}\n`;
    const { size } = this;
    size.rows++;
    size.length += line.length;
    size.longest = Math.max(size.longest, line.length);
    if (size.length >= INSTALMENT_LENGTH) this.commit();
    else if (this.text.length >= WRITE_AT_LENGTH) this.write();
  }

  /** Starts to load all rows so far. It throws if an earlier instalment has failed. */
  commit(): void {
    if (this.failure) throw this.failure.error;
    this.write();
    const { file, size } = this;
    this.file = undefined;
    this.size = { rows: 0, length: 0, longest: 0 };
    if (!file) return;
    closeSync(file.handle);
    this.loading = this.loading
      .then(() => (this.failure ? undefined : this.load(file.path, size)))
      .catch((error: unknown) => void (this.failure = { error }))
      .finally(() => rmSync(file.path, { force: true }));
  }

  /** Resolves once every row is in the table. */
  async end(): Promise<void> {
    this.commit();
    await this.loading;
    if (this.failure) throw this.failure.error;
  }

  /** Gives up the rows since the last `commit`, and waits until the workspace is free. */
  async abandon(): Promise<void> {
    const { file } = this;
    this.file = undefined;
    if (file) {
      closeSync(file.handle);
      rmSync(file.path, { force: true });
    }
    await this.loading;
  }

  private write(): void {
    if (!this.text) return;
    try {
      const path = this.file?.path ?? join(this.workspace.folder, `${randomUUID()}.csv`);
      this.file ??= { path, handle: openSync(path, "wx", 0o600) };
      writeFileSync(this.file.handle, this.text);
      this.text = "";
    } catch (error) {
      throw workspaceFailure(messageOf(error));
    }
  }

  private async load(path: string, { rows, longest }: RawTable["size"]): Promise<void> {
    const columns = this.columns.map(([name, type]) => `${name}: '${type}'`).join(", ");
    const [[loaded] = []] = await this.workspace.rows(`
      INSERT INTO ${this.name} FROM read_csv(${literal(path)}, columns = {${columns}},
        auto_detect = false, header = false, delim = ',', quote = '"', escape = '"', new_line = '\\n',
        allow_quoted_nulls = false, hive_partitioning = false, parallel = false,
        max_line_size = ${lineLimit(longest)}, buffer_size = ${2 * lineLimit(longest)})`);
    if (Number(loaded) !== rows) throw new Error(`${loaded} of ${rows} rows reached the workspace`);
  }
}

function field(value: string): string {
  return NEEDS_QUOTES.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}
