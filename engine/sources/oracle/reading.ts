import { plural } from "../../../app/words";
import type { Filter, Request } from "../filter";
import type { Sink, SourceColumn } from "../source";
import { oracleConditions } from "./pushdown";
import { rangesOf } from "./ranges";
import { type Session, oracleName } from "./session";
import { oracleType } from "./types";

const ROWS_A_FETCH = 2000;
const ROWS_A_FETCH_WITH_LOBS = 20;
/** More ranges than sessions keep all of them busy where keys are uneven. */
const RANGES_A_SESSION = 4;

export interface Split {
  readonly column: string;
  readonly sessions: number;
  /** Logs in once more. */
  another(): Promise<Session>;
}

/** Columns, each with a number of its values that hold U+FFFD. */
type Garbled = [name: string, count: number][];

/** One read of some columns of a table or a query. */
export class Reading {
  private readonly types;
  private readonly pushed;
  private readonly garbled: Garbled = [];
  private failed = false;

  constructor(
    private readonly from: string,
    private readonly columns: readonly SourceColumn[],
    filters: readonly Filter[],
    private readonly split: Split | undefined,
  ) {
    this.types = columns.map(({ type }) => oracleType(type));
    this.pushed = oracleConditions(columns, filters);
  }

  get request(): Request {
    const { split } = this;
    const ranges =
      split && `\n-- in ${split.sessions} sessions, by ranges of ${oracleName(split.column)}`;
    return { text: this.statement() + (ranges ?? ""), refusals: this.pushed.refusals };
  }

  /** The driver puts U+FFFD for bytes that are not text in the database's character set. */
  get notices(): string[] {
    const totals = new Map<string, number>();
    for (const [name, count] of this.garbled) totals.set(name, (totals.get(name) ?? 0) + count);
    return [...totals].map(
      ([name, count]) =>
        `${name} has the replacement character U+FFFD in ${plural(count, "value")}. Oracle may hold ` +
        "bytes there that are not text in its character set: DUMP shows them.",
    );
  }

  async into(sink: Sink, session: Session): Promise<void> {
    const { split } = this;
    const ranges = split ? await this.ranges(split, session) : [];
    if (!split || ranges.length === 0) return this.read(session, sink);

    const left = [...ranges.entries()].filter(([part]) => {
      const note = sink.parts?.noteOf(part);
      if (note) this.garbled.push(...(JSON.parse(note) as Garbled));
      return !note;
    });
    const work = async (index: number) => {
      const own = index === 0 ? session : await split.another();
      for (let next; !this.failed && (next = left.shift());) await this.read(own, sink, ...next);
      if (own !== session) await own.close();
    };
    const faults: unknown[] = [];
    const fail = (fault: unknown) => {
      this.failed = true;
      faults.push(fault);
    };
    // Every session has ended before a failure is passed on, so none writes to a closed sink.
    const length = Math.min(split.sessions, left.length);
    await Promise.all(Array.from({ length }, (_, index) => work(index).catch(fail)));
    if (this.failed) throw faults[0];
  }

  private async ranges({ column, sessions }: Split, session: Session): Promise<string[]> {
    const name = oracleName(column);
    // Apart, each is one step down an index.
    const ends = ["MIN", "MAX"].map(
      (end) => `(SELECT ${end}(${name}) FROM ${this.from}) AS ${end}_key`,
    );
    const [found = []] = await session.query(`SELECT ${ends.join(", ")} FROM dual`);
    return rangesOf(name, found, sessions * RANGES_A_SESSION);
  }

  /** After the values comes, for each LOB, whether it is null. */
  private statement(range?: string): string {
    const names = this.columns.map(({ name }) => oracleName(name));
    const values = names.map((name, index) => this.types[index]?.select?.(name) ?? name);
    const lobs = names.filter((_, index) => this.types[index]?.empty !== undefined);
    const selected = [...values, ...lobs.map((name) => `CASE WHEN ${name} IS NOT NULL THEN 1 END`)];
    const list = selected.map((value, index) => `${value} AS c${index}`).join(", ") || "1";
    const conditions = [...this.pushed.conditions, ...(range ? [range] : [])].join(" AND ");
    return `SELECT ${list} FROM ${this.from}${conditions && ` WHERE ${conditions}`}`;
  }

  private async read(session: Session, sink: Sink, part?: number, range?: string): Promise<void> {
    const place = part === undefined ? undefined : { file: part };
    const garbled = new Map<string, number>();
    const size = this.types.some((type) => type.large) ? ROWS_A_FETCH_WITH_LOBS : ROWS_A_FETCH;
    for await (const rows of session.pages(this.statement(range), size)) {
      if (this.failed) return;
      for (const row of rows) sink.row(this.textsOf(row, garbled), place);
      sink.advance();
    }
    this.garbled.push(...garbled);
    if (part !== undefined) sink.parts?.finish(part, JSON.stringify([...garbled]));
  }

  private textsOf(row: readonly unknown[], garbled: Map<string, number>): (string | null)[] {
    let flag = this.types.length;
    return this.types.map((type, index) => {
      const value = row[index];
      const isPresent = type.empty !== undefined && row[flag++] !== null;
      if (value === null) return isPresent ? (type.empty ?? null) : null;
      if (typeof value === "string" && value.includes("\ufffd")) {
        const name = this.columns[index]?.name ?? "";
        garbled.set(name, (garbled.get(name) ?? 0) + 1);
      }
      return type.text(value);
    });
  }
}
