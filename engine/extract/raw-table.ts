import { randomUUID } from "node:crypto";
import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Place, PlainLines } from "../sources/source";
import { literal } from "../workspace/sql";
import { type Workspace, onDisk } from "../workspace/workspace";
import { rawName } from "./column-types";
import { Relay } from "./relay";

const WRITE_AT_LENGTH = 2 ** 16;
const INSTALMENT_LENGTH = 16 * 2 ** 20;
/** DuckDB reads a file in pieces of at least one line, and a character takes up to three bytes. */
const lineLimit = (longest: number) => 3 * longest + 2 ** 21;
/** An instalment with a longer line than this is loaded alone, to bound the memory. */
const LONG_LINE = 2 ** 16;
const NEEDS_QUOTES = /^$|[",\r\n]/;

/** The rows in one file that DuckDB is to load. */
interface Instalment {
  rows: number;
  length: number;
  longest: number;
  /** Set where it holds a source file's own lines, from this place on. */
  readonly verbatim?: Required<Place> & Omit<PlainLines, "text" | "count" | "longest">;
}

/**
 * The table that holds a source's text. Rows reach it through a CSV file of our own, in instalments
 * that DuckDB loads while the source is read on. An appender's call for each cell is far slower.
 */
export class RawTable {
  private text = "";
  private file: { readonly path: string; readonly handle: number } | undefined;
  private instalment: Instalment = { rows: 0, length: 0, longest: 0 };
  private readonly loads = new Relay();
  private readonly columns: readonly (readonly [name: string, type: string])[];

  constructor(
    private readonly name: string,
    needed: readonly number[],
    readonly workspace: Workspace,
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
    if (this.instalment.verbatim) this.commit();
    this.append(`${line}\n`, 1);
  }

  addLines(place: Required<Place>, { text, count, longest, ...form }: PlainLines): void {
    const { verbatim, rows } = this.instalment;
    const follows =
      verbatim?.file === place.file &&
      verbatim.line + rows === place.line &&
      verbatim.lineEnd === form.lineEnd;
    if (!follows) {
      this.commit();
      this.instalment = { ...this.instalment, verbatim: { ...place, ...form } };
    }
    this.append(text, count, longest);
  }

  private append(text: string, rows: number, longest = text.length): void {
    const { instalment } = this;
    this.text += text;
    instalment.rows += rows;
    instalment.length += text.length;
    instalment.longest = Math.max(instalment.longest, longest);
    if (instalment.length >= INSTALMENT_LENGTH) this.commit();
    else if (this.text.length >= WRITE_AT_LENGTH) this.write();
  }

  /** Starts to load all rows so far. It throws if an earlier instalment has failed. */
  commit(): void {
    this.loads.throwIfFailed();
    this.write();
    const { file, instalment } = this;
    this.file = undefined;
    this.instalment = { rows: 0, length: 0, longest: 0 };
    if (!file) return;
    closeSync(file.handle);
    onDisk(() => this.workspace.large.sync());
    this.loads.add(async (turn) => {
      try {
        this.loads.throwIfFailed();
        await this.load(file.path, instalment, turn);
      } finally {
        rmSync(file.path, { force: true });
      }
    }, instalment.longest > LONG_LINE);
  }

  /** Resolves once every row is in the table. */
  async end(): Promise<void> {
    this.commit();
    await this.loads.idle();
    this.loads.throwIfFailed();
  }

  /** Gives up the rows since the last `commit`, and waits until the workspace is free. */
  async abandon(): Promise<void> {
    const { file } = this;
    this.file = undefined;
    if (file) {
      closeSync(file.handle);
      rmSync(file.path, { force: true });
    }
    await this.loads.idle();
  }

  private write(): void {
    if (!this.text) return;
    onDisk(() => {
      const path = this.file?.path ?? join(this.workspace.folder, `${randomUUID()}.csv`);
      this.file ??= { path, handle: openSync(path, "wx", 0o600) };
      writeFileSync(this.file.handle, this.text);
    });
    this.text = "";
  }

  private async load(
    path: string,
    { rows, longest, verbatim }: Instalment,
    turn: () => Promise<void>,
  ): Promise<void> {
    const read = (
      columns: readonly string[],
      delimiter: string,
      quote: string,
      lineEnd: string,
    ) => `
      read_csv(${literal(path)}, columns = {${columns.join(", ")}}, auto_detect = false, header = false,
        delim = '${delimiter}', quote = '${quote}', escape = '${quote}', new_line = '${JSON.stringify(lineEnd).slice(1, -1)}',
        allow_quoted_nulls = false, hive_partitioning = false, parallel = false,
        max_line_size = ${lineLimit(longest)}, buffer_size = ${2 * lineLimit(longest)})`;
    let select = `FROM ${read(
      this.columns.map(([name, type]) => `${name}: '${type}'`),
      ",",
      '"',
      "\n",
    )}`;
    if (verbatim) {
      const { file, line, width, positions, delimiter, lineEnd } = verbatim;
      const fields = Array.from({ length: width }, (_, index) => `f${index}: 'VARCHAR'`);
      const values = positions
        .map((position) => (position < 0 ? ", NULL" : `, f${position}`))
        .join("");
      select = `SELECT ${file}, ${line - 1} + row_number() OVER (), NULL, NULL${values}
        FROM ${read(fields, delimiter, "", lineEnd)}`;
    }
    const loaded = await this.workspace.insertInTurn(`INSERT INTO ${this.name} ${select}`, turn);
    if (loaded !== rows) throw new Error(`${loaded} of ${rows} rows reached the workspace`);
  }
}

function field(value: string): string {
  return NEEDS_QUOTES.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}
