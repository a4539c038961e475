import { type CqlType, isCqlType, isNumberType, isTextType } from "../cql/types";
import type { Edit } from "../edits/edit";
import type { ScalarColumn, Table } from "../project/schema";
import { freeName } from "./naming";

/** A way to compute a column from its present value, for a menu. */
export interface Recipe {
  readonly group: "Aggregate" | "Time bucket" | "Text" | "Number";
  readonly label: string;
  readonly value: string;
  readonly type: string;
}

const TIME_UNITS = ["hour", "day", "week", "month", "year"] as const;
const isTime = (type: string) => type === "timestamp" || type === "date";
const isFloat = (type: string) => type === "float" || type === "double";

function timeBuckets({ value, type }: ScalarColumn) {
  return TIME_UNITS.filter(
    (unit) => isTime(type) && (type === "timestamp" || !/hour|day/.test(unit)),
  ).map((unit) => ({
    unit,
    value: `date_trunc('${unit}', ${value})`,
    type: unit === "hour" ? ("timestamp" as const) : ("date" as const),
  }));
}

export function recipesFor(column: ScalarColumn): Recipe[] {
  const { value, type } = column;
  if (!isCqlType(type)) return [];
  const of = (group: Recipe["group"], label: string, sql: string, as: CqlType = type): Recipe => ({
    group,
    label,
    value: sql,
    type: as,
  });
  const total = isFloat(type)
    ? "double"
    : type === "decimal" || type === "varint"
      ? type
      : "bigint";
  const mean = isFloat(type) ? `avg(${value})` : `round(avg(${value}), 6)`;
  return [
    ...(isNumberType(type)
      ? [
          of("Aggregate", "Sum", `sum(${value})`, total),
          of("Aggregate", "Average", mean, isFloat(type) ? "double" : "decimal"),
        ]
      : []),
    of("Aggregate", "Minimum", `min(${value})`),
    of("Aggregate", "Maximum", `max(${value})`),
    of("Aggregate", "Count", `count(${value})`, "bigint"),
    of("Aggregate", "Count of distinct values", `count(DISTINCT ${value})`, "bigint"),
    ...timeBuckets(column).map((bucket) =>
      of("Time bucket", `By ${bucket.unit}`, bucket.value, bucket.type),
    ),
    ...(type === "timestamp"
      ? [of("Time bucket", "To the millisecond", `date_trunc('millisecond', ${value})`)]
      : []),
    ...(isTextType(type)
      ? [
          of("Text", "Trim", `trim(${value})`),
          of("Text", "Lower case", `lower(${value})`),
          of("Text", "Upper case", `upper(${value})`),
        ]
      : []),
    ...(type === "decimal" || isFloat(type)
      ? [of("Number", "Round to 2 places", `round(${value}, 2)`)]
      : []),
  ];
}

export interface Bucket {
  readonly label: string;
  readonly edits: readonly Edit[];
}

/** Ways to split a table's partitions: by each time in its clustering, and by a hash. */
export function bucketsFor(name: string, table: Table): Bucket[] {
  const clustering = table.clustering.flatMap(({ column }) =>
    table.columns.filter((one): one is ScalarColumn => one.name === column && "value" in one),
  );
  const bucket = (label: string, wanted: string, value: string, type: CqlType): Bucket => {
    const column = {
      name: freeName(
        wanted,
        table.columns.map((one) => one.name),
      ),
      type,
      value,
    };
    const place = { table: name, nest: [] };
    return {
      label,
      edits: [
        { kind: "addColumn", place, column },
        { kind: "putInKey", table: name, column: column.name, part: "partition" },
      ],
    };
  };
  const last = clustering.at(-1);
  return [
    ...clustering.flatMap((column) =>
      timeBuckets(column)
        .reverse()
        .map(({ unit, value, type }) => bucket(`By ${unit} of ${column.name}`, unit, value, type)),
    ),
    ...(last ? [4, 16, 64, 256] : []).map((count) =>
      bucket(
        `${count} hash buckets of ${last?.name}`,
        "bucket",
        `md5_number_lower(CAST(${last?.value} AS VARCHAR)) % ${count}`,
        "smallint",
      ),
    ),
  ];
}
