import type { LaidField } from "../../app/cql/layout";
import { structureSql } from "../workspace/nested-functions";

/** SQL that sorts a staged cell as Cassandra does, the most telling term first. */
export function cassandraOrder({ type, structure }: LaidField, cell: string): string[] {
  if (structure.kind !== "scalar") return [`wr_rank(${structureSql(structure)}, ${cell})`];
  const time = `${cell}[15:18] || ${cell}[10:13]`;
  switch (type) {
    case "decimal":
    case "varint":
      return [numberOrder(cell)];
    case "uuid":
      return [
        `CASE WHEN ${cell}[15] = '1' THEN ${time} || ${cell} ELSE ${cell}[15] || ${cell} END`,
      ];
    case "timeuuid": {
      // After the time, Cassandra compares the last eight bytes as signed numbers.
      const rest = `CAST('0x' || ${cell}[20:23] || ${cell}[25:] AS UBIGINT)`;
      return [`${time} || ${cell}[1:8]`, `xor(${rest}, CAST('0x${"80".repeat(8)}' AS UBIGINT))`];
    }
    case "float":
    case "double":
      // To Cassandra -0 is another value than 0, and the lesser.
      return [cell, `${cell} = 0 AND NOT signbit(${cell})`];
    default:
      return [cell];
  }
}

/** For a number in plain notation, a text that sorts as it does however many digits it has. */
function numberOrder(cell: string): string {
  const digits = `ltrim(wr_strip(${cell}), '-')`;
  const magnitude = `printf('%010d', strlen(split_part(${digits}, '.', 1))) || ${digits}`;
  const negative = `'n' || translate(${magnitude}, '0123456789', '9876543210') || '~'`;
  return `CASE WHEN starts_with(${cell}, '-') THEN ${negative} ELSE 'p' || ${magnitude} END`;
}

/** One value whose bytes sort as the terms do. Null comes first, as in a user-defined type. */
export function sortKey(terms: readonly string[]): string {
  return `create_sort_key(${terms.map((term) => `${term}, 'ASC NULLS FIRST'`).join(", ")})`;
}
