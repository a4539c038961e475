import { isNumberType } from "../../../app/cql/types";
import { certain } from "../../../app/failure";
import { type CellEncoding, ROW_KEY } from "../../../app/project/source-schema";
import type { Sink } from "../source";
import { type CellName, cellName, printable, wholeFamily } from "./columns";
import { ENCODINGS } from "./encodings";
import type { GatewayRow } from "./gateway";

const MOST_NAMES_KEPT = 10_000;

/** Turns the cells of rows into the values of the wanted columns. */
export class RowReader {
  /** The cells that no column of the source holds, because they are not in its first rows. */
  readonly late = { cells: 0, names: new Set<string>() };
  private readonly unseen: Set<string>;
  private readonly positions: ReadonlyMap<string, number>;
  private readonly names = new Map<string, CellName>();

  constructor(
    private readonly known: ReadonlyMap<string, CellEncoding>,
    private readonly wanted: readonly string[],
  ) {
    this.unseen = new Set(wanted.filter((name) => name !== ROW_KEY));
    this.positions = new Map(wanted.map((name, position) => [name, position]));
  }

  /** The wanted columns that no row has had so far. */
  get absent(): string[] {
    return [...this.unseen];
  }

  read(row: GatewayRow, sink: Sink): void {
    const values = this.wanted.map((): string | null => null);
    const maps = new Map<number, string[]>();
    const faults: string[] = [];
    const decode = (column: string, shown: string, encoded: string) => {
      const encoding = certain(this.known.get(column), column);
      this.unseen.delete(column);
      const text = ENCODINGS[encoding].read(Buffer.from(encoded, "base64"));
      if (typeof text === "string") return text;
      faults.push(
        `"${shown}" cannot be read as ${encoding === "detect" ? "text" : encoding}: ${text.fault}`,
      );
      return "";
    };

    const keyAt = this.positions.get(ROW_KEY);
    if (keyAt !== undefined) values[keyAt] = decode(ROW_KEY, ROW_KEY, row.key);
    let previous: string | undefined;
    for (const { column, $ } of row.Cell) {
      // Of several versions, the newest comes first.
      if (column === previous) continue;
      previous = column;
      const { family, qualifier, name } = this.nameOf(column);
      const whole = wholeFamily(family);
      const [ownAt, mapAt] = [this.positions.get(name), this.positions.get(whole)];
      if (ownAt !== undefined) values[ownAt] = decode(name, name, $);
      // A qualifier with a column of its own may have another encoding than its family's.
      if (mapAt !== undefined && !this.known.has(name)) {
        const entries = maps.get(mapAt) ?? [];
        entries.push(`${JSON.stringify(qualifier)}:${this.leaf(whole, decode(whole, name, $))}`);
        maps.set(mapAt, entries);
      }
      if (!this.known.has(name) && !this.known.has(whole)) {
        this.late.cells++;
        if (this.late.names.size < MOST_NAMES_KEPT) this.late.names.add(name);
      }
    }
    for (const [position, entries] of maps) values[position] = `{${entries.join(",")}}`;

    if (faults.length === 0) sink.row(values);
    else sink.malformed(faults.join("; "), this.textOf(row));
  }

  private leaf(column: string, text: string): string {
    const { cqlType } = ENCODINGS[certain(this.known.get(column), column)];
    return isNumberType(cqlType) && /\d/.test(text) ? text : JSON.stringify(text);
  }

  private nameOf(column: string): CellName {
    const name = this.names.get(column) ?? cellName(column);
    if (this.names.size < MOST_NAMES_KEPT) this.names.set(column, name);
    return name;
  }

  private textOf({ key, Cell }: GatewayRow): string {
    const shown = (encoded: string) => printable(Buffer.from(encoded, "base64"));
    const cells = Cell.map(({ column, $ }) => `${this.nameOf(column).name}=${shown($)}`);
    return [`${ROW_KEY}=${shown(key)}`, ...cells].join(", ");
  }
}
