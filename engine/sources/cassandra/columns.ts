import { NO_COUNTERS, type UserTypes } from "../../../app/cql/parse-type";
import { isMultiCell, scalar } from "../../../app/cql/structure";
import { isCqlType } from "../../../app/cql/types";
import { certain } from "../../../app/failure";
import { cellTimesOf, timeColumns } from "../../cassandra/cell-times";
import { type LiveColumn, liveStructure } from "../../cassandra/live-schema";
import type { RawRow, ScanColumn } from "../../cassandra/scan";
import { showValue } from "../../values/show";
import { KIND_OF_CQL, type SourceColumn } from "../source";

export function sourceColumn({ name, type }: LiveColumn, types: UserTypes): SourceColumn {
  if (isCqlType(type)) return { name, type, kind: KIND_OF_CQL[type], cqlType: type, binary: true };
  const structure = liveStructure(type, types);
  if (!structure) {
    return {
      name,
      type,
      kind: "unsupported",
      refusal: type === "counter" ? NO_COUNTERS : undefined,
    };
  }
  // Said outright, since a copy is frozen where its source leaves that open.
  const stated = isMultiCell(structure) ? { ...structure, frozen: false } : structure;
  return { name, type, kind: "json", cqlType: "text", structure: stated };
}

/** The columns that tell the times of one column's cells. */
export function timeColumnsOf(
  { name, structure }: SourceColumn,
  isStatic: boolean,
): SourceColumn[] {
  const uneven = isMultiCell(structure) ? (["unevenWriteTime", "unevenExpiry"] as const) : [];
  return (["writeTime", "expiry", ...uneven] as const).map((tells) => ({
    name: `${tells}(${name})`,
    ...(tells.startsWith("uneven")
      ? { type: "boolean", kind: "boolean" }
      : { type: "bigint", kind: "integer" }),
    about: { column: name, static: isStatic, tells },
  }));
}

/** What to scan for some of a table's columns, and how to make their texts of a scanned row. */
export function selectionOf(wanted: readonly SourceColumn[], all: readonly SourceColumn[]) {
  const values = wanted.filter(({ about }) => !about);
  const timed = all.filter(({ name }) => wanted.some(({ about }) => about?.column === name));
  const columns: ScanColumn[] = [...values, ...timed.flatMap(timeColumns)];
  const readers = wanted.map((column) => {
    const { about, structure, cqlType } = column;
    return about
      ? { at: timed.findIndex(({ name }) => name === about.column), tells: about.tells }
      : {
          at: values.indexOf(column),
          structure: structure ?? scalar(certain(cqlType, column.name)),
        };
  });

  function textsOf(row: RawRow, now: number): (string | null)[] {
    const times = timed.map(({ structure }, index) => {
      const at = values.length + 2 * index;
      return cellTimesOf(structure, row.slice(at, at + 2), now);
    });
    return readers.map(({ at, tells, structure }) =>
      structure ? showValue(structure, row[at] ?? null) : (times[at]?.[tells]?.toString() ?? null),
    );
  }
  return { columns, textsOf };
}
