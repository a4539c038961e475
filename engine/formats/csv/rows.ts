import { figure, plural } from "../../../app/words";
import type { RecordSink } from "../format";
import { SHORTEST_STRETCH, measured, type plainLinesOf } from "./plain-lines";
import { isBlank, isChatter, isEmptyRow, looksLikeTotals, statedRows } from "./remarks";
import type { CsvRecord, Shortcut } from "./tokenizer";

const PLAIN_STARTS = Array.from({ length: 128 }, (_, code) =>
  /[^\Wgst]/i.test(String.fromCharCode(code)),
);

/** Files that were joined each bring their byte-order mark. */
const withoutMark = (text: string) => (text.startsWith("\ufeff") ? text.slice(1) : text);

/** What tells the rows of a file from its other lines. */
export interface Table {
  readonly width: number;
  /** The last line that holds no data. */
  readonly endsAt: number;
  readonly headerText: string | undefined;
  /** Whether the rows end with a delimiter that the header lacks. */
  readonly trailing: boolean;
  readonly delimiter: string;
  readonly footerLines: number | undefined;
}

/** Gives the sink the rows among a file's records, and accounts for the other lines. */
export class RowTaker {
  /** The last records, while it is not known whether they are the footer. */
  private readonly held: CsvRecord[] = [];
  private rows = 0;
  private stated: number | undefined;

  constructor(
    private readonly table: Table,
    private readonly positions: readonly number[],
    private readonly sink: RecordSink,
  ) {}

  readonly take = (record: CsvRecord): void => {
    const { table, held } = this;
    if (record.line <= table.endsAt) return;
    if (held.length === 0 && !table.footerLines && this.isPlainRow(record))
      return this.give(record);
    if (isBlank(record)) return;
    if (table.footerLines) {
      held.push(record);
      const released = held.length > table.footerLines && held.shift();
      if (released && !this.passedOver(released)) this.give(released);
    } else if (!this.passedOver(record)) {
      if (held.length > 0) held.splice(0).forEach((earlier) => this.give(earlier));
      if (table.footerLines === undefined && looksLikeTotals(record)) held.push(record);
      else this.give(record);
    }
  };

  /** Hands the sink each long stretch of plain lines whole, if it takes them so. */
  shortcut(forms: ReturnType<typeof plainLinesOf>): Shortcut | undefined {
    const { table, positions, sink, held } = this;
    if (!sink.lines || forms.length === 0) return undefined;
    const { delimiter, width, endsAt } = table;
    let triedUpTo = endsAt;
    return (whole, start, line) => {
      if (line <= triedUpTo || held.length > 0) return undefined;
      for (const { end: lineEnd, pattern } of forms) {
        pattern.lastIndex = start;
        const text = pattern.exec(whole)?.[0];
        if (!text) continue;
        const { count, longest } = measured(text);
        const lines = { text, count, longest, lineEnd, delimiter, width, positions };
        if (text.length < SHORTEST_STRETCH || !sink.lines?.(lines, line)) {
          triedUpTo = line + count;
          return undefined;
        }
        this.rows += count;
        return { end: start + text.length, lines: count };
      }
      return undefined;
    };
  }

  /** Spares most records the other tests. Totals, empty rows and blank lines start otherwise. */
  private isPlainRow({ fields, text }: CsvRecord): boolean {
    const { width, headerText } = this.table;
    const first = (fields[0] ?? "").charCodeAt(0);
    return (
      width > 1 && fields.length === width && PLAIN_STARTS[first] === true && text !== headerText
    );
  }

  private passedOver(record: CsvRecord): boolean {
    const { width, delimiter, headerText } = this.table;
    if ((record.fields.length !== width || width === 1) && isChatter(record)) {
      const stated = statedRows(record);
      if (stated !== undefined) this.stated = (this.stated ?? 0) + stated;
      this.sink.skipped("remark", record.line);
    } else if (isEmptyRow(record, delimiter)) this.sink.skipped("empty row", record.line);
    else if (withoutMark(record.text) === headerText)
      this.sink.skipped("repeated header", record.line);
    else return false;
    return true;
  }

  private give({ fields, line, text, fault }: CsvRecord): void {
    const { width, trailing } = this.table;
    this.rows++;
    const fits =
      fields.length === width || (trailing && fields.length === width + 1 && !fields[width]);
    if (fault || !fits) {
      const reason = fault ?? `it has ${plural(fields.length, "field")} in place of ${width}`;
      this.sink.malformed(reason, text, line);
    } else {
      this.sink.row(
        this.positions.map((position) => fields[position] ?? null),
        line,
      );
    }
  }

  /** Says how the file's own count of its rows differs from what was read, if it does. */
  end(): string | undefined {
    const totals = 'it looks like totals. Set "footerLines" to 1 to skip it, or to 0 to read it';
    for (const { text, line } of this.held) {
      if (this.table.footerLines) this.sink.skipped("footer line", line);
      else this.sink.malformed(totals, text, line);
    }
    if (this.stated === undefined || this.stated === this.rows) return undefined;
    return `says that it has ${plural(this.stated, "row")}, and ${figure(this.rows)} were read`;
  }
}
