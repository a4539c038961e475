import type { CqlType } from "../../app/cql/types";
import type { Description } from "../../app/design";
import type { DesignContext } from "../../app/design-contract";
import type { Source } from "../../app/project/schema";
import { clipped, plural } from "../../app/words";
import { cqlTypeOf } from "../expressions/cql-type";
import { type TypedColumn, rawName } from "../extract/column-types";
import type { FileColumn } from "../formats/format";
import { showCell } from "../values/codecs";
import type { Desk } from "./desk";
import { jsonFields } from "./json-fields";
import { labelOf, readStart } from "./samples";

const ROWS_SHOWN = 20;
/** Only a file needs more rows than are shown: its types come from its values. */
const ROWS_TO_DETECT = 5000;
/** A field that only some values have may not be among those shown. */
const ROWS_TO_OPEN = 200;
const LONGEST_VALUE = 500;

function detected(column: TypedColumn): { type: string; cqlType: CqlType } {
  const cqlType = cqlTypeOf(column.operand(""));
  return { type: cqlType === "decimal" ? "decimal" : column.label, cqlType };
}

/** A source's columns, keys and first rows. It reads only the start of the source. */
export function describe(
  source: Source,
  context: DesignContext,
  desk: Desk,
  signal: AbortSignal,
): Promise<Description> {
  return desk.withConnector(source.connection, context, signal, async (connector, notices) => {
    const open = await connector.open(source, labelOf(source));
    return desk.inScratch(signal, async (workspace) => {
      const most = open.dialect ? ROWS_TO_DETECT : ROWS_SHOWN;
      const { columns, read } = await readStart(open, source, most, workspace, signal);
      const texts = open.columns.map((_, i) => (columns.has(i) ? `encode(${rawName(i)})` : "NULL"));
      const rows = await workspace.rows(
        `SELECT ${["id", ...texts].join(", ")} FROM typed WHERE fault IS NULL
         ORDER BY id LIMIT ${ROWS_TO_OPEN}`,
      );
      const malformed = await workspace.count("raw WHERE fault IS NOT NULL");
      if (malformed > 0) {
        notices.push(
          `${plural(malformed, "record")} of the first ${plural(read, "record")} cannot be read.`,
        );
      }
      const cells = rows.map((row) => row.slice(1).map((cell) => showCell("text", cell)));
      return {
        ...open.keys,
        layout: open.layout,
        columns: open.columns.map((column: FileColumn, index) => {
          const { name, kind, type, declared, structure, folder } = column;
          const cqlType = column.cqlType ?? (kind === "json" ? "text" : undefined);
          const typed = kind === "detect" ? columns.get(index) : undefined;
          const fields = jsonFields(
            kind,
            cells.map((row) => row[index] ?? null),
          );
          const doubt = columns.get(index)?.doubt;
          return {
            name,
            ...(typed ? detected(typed) : { type: declared ?? type, cqlType, structure }),
            fields,
            doubt: doubt && { message: `${doubt.message} ${doubt.advice}`, setting: doubt.setting },
            folder,
          };
        }),
        rows: cells
          .slice(0, ROWS_SHOWN)
          .map((row) => row.map((text) => text && clipped(text, LONGEST_VALUE))),
        file: open.dialect,
        notices,
      };
    });
  });
}
