import type { Expression, InputColumn } from "../expressions/syntax";
import { type Constant, type Filter, isCalendarText } from "../sources/filter";

/** Each operator that a source may take, as it reads with its sides swapped. */
const MIRRORED: Readonly<Record<string, Filter["operator"]>> = {
  "=": "=",
  "<>": "<>",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

/** A condition as a filter, if it compares one bare column with constants. */
export function filterOf(
  node: Expression,
  nameOf: (column: InputColumn) => string,
): Filter | undefined {
  const on = (operator: Filter["operator"] | undefined, [subject, ...others]: Expression[]) => {
    const values = others.map(constantOf);
    return operator && subject?.kind === "column" && values.every((value) => value !== undefined)
      ? { column: nameOf(subject), operator, values }
      : undefined;
  };
  if (node.kind === "in") return on("in", [...node.args]);
  if (node.kind === "logic" && node.operator === "IS NULL") return on("is null", [...node.args]);
  if (node.kind === "logic" && node.operator === "IS NOT NULL") {
    return on("is not null", [...node.args]);
  }
  if (node.kind !== "compare") return undefined;
  const mirrored = MIRRORED[node.operator];
  return (
    on(mirrored && MIRRORED[mirrored], [...node.args]) ?? on(mirrored, [...node.args].reverse())
  );
}

function constantOf(node: Expression): Constant | undefined {
  if (node.kind === "text") return { kind: "text", text: node.value };
  if (node.kind === "boolean") return { kind: "boolean", text: String(node.value) };
  // A float is compared by its own rules, which no source shares.
  if (node.kind === "number" && node.type !== "DOUBLE")
    return { kind: "number", text: node.digits };
  const [inner] = node.kind === "cast" ? node.args : [];
  if (node.kind !== "cast" || inner?.kind !== "text") return undefined;
  const { value } = inner;
  // DuckDB's parser writes TRUE and FALSE as casts of "t" and "f".
  if (node.type === "BOOLEAN" && /^[tf]$/.test(value)) {
    return { kind: "boolean", text: String(value === "t") };
  }
  if (!isCalendarText(value)) return undefined;
  const hasTime = value.includes(" ");
  if (node.type === "DATE" && !hasTime) return { kind: "date", text: value };
  return node.type === "TIMESTAMP"
    ? { kind: "local", text: hasTime ? value : `${value} 00:00:00` }
    : undefined;
}
