import type { DuckDBValue } from "@duckdb/node-api";
import { figure } from "../../../app/words";
import type { DataFile, Described, FileColumn } from "../format";
import { cellText } from "../json/value";
import { columnOfForm } from "../leaves";
import { MIB } from "../limits";
import type { ParquetDecoder } from "./decoder";
import { type RowGroup, damagedParquet, footerFor, readFooter, rowsIn } from "./footer";
import { Flaw } from "./own-types";
import { readSchema } from "./schema";
import { parquetType, valueOf } from "./types";

/** Small row groups are fetched together, up to this size. */
const EXCERPT_BYTES = 16 * MIB;

export async function describeParquet(
  first: DataFile,
  decoder: ParquetDecoder,
): Promise<Described> {
  const schema = readSchema((await readFooter(first)).schema);
  const emptyFooter = footerFor(schema.elements, []);
  const decoded = await decoder.types(emptyFooter);
  const types = schema.columns.map(({ leaves, variant }, index) => {
    const type = decoded[index];
    return type && !variant ? parquetType(type, [...leaves]) : undefined;
  });
  const columns = schema.columns.map(({ name, variant }, index): FileColumn => {
    const type = types[index];
    if (type) return columnOfForm(name, type);
    return { name, type: variant ? "VARIANT" : String(decoded[index]), kind: "unsupported" };
  });

  return {
    columns,
    dialect: { format: "parquet" },
    summary: "Parquet",
    notices: [],
    async read(file, wanted, sink) {
      // The footers of thousands of files are too large to keep.
      const { groups, schema: written } = await readFooter(file);
      if (!footerFor(readSchema(written).elements, []).equals(emptyFooter)) {
        throw damagedParquet("it changed while it was read");
      }
      const places = wanted.map(({ name }) => columns.findIndex((column) => column.name === name));
      const selected = places.map((place) => (place < 0 ? "NULL" : `c${place}`));
      const texts = wanted.map(({ kind }, index) => {
        const type = types[places[index] ?? -1];
        return (cell: DuckDBValue | undefined) =>
          type ? cellText(valueOf(type, cell), kind === "json") : null;
      });

      let number = 0;
      function give(cells: readonly DuckDBValue[][], row: number): void {
        number++;
        try {
          sink.row(
            texts.map((text, index) => text(cells[index]?.[row])),
            number,
          );
        } catch (error) {
          if (!(error instanceof Flaw)) throw error;
          sink.malformed(error.message, cells.map((column) => column[row]).join(", "), number);
        }
      }

      for (const excerpt of excerptsOf(groups)) {
        const last = number + rowsIn(excerpt);
        async function* content() {
          yield* file.read({ start: excerpt[0]?.start ?? 0, end: excerpt.at(-1)?.end ?? 0 });
          yield footerFor(schema.elements, excerpt);
        }
        await decoder.read(content(), selected, (cells, rows) => {
          for (let row = 0; row < rows; row++) give(cells, row);
          sink.advance();
        });
        // A stream that fails midway may end just as a finished one does.
        if (number !== last)
          throw damagedParquet(`it cannot be decoded past row ${figure(number)}`);
      }
    },
  };
}

function excerptsOf(groups: readonly RowGroup[]): RowGroup[][] {
  const excerpts: RowGroup[][] = [];
  for (const group of groups) {
    const open = excerpts.at(-1);
    if (open?.[0] && group.end - open[0].start <= EXCERPT_BYTES) open.push(group);
    else excerpts.push([group]);
  }
  return excerpts;
}
