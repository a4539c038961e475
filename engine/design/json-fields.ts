import type { CqlType } from "../../app/cql/types";
import type { JsonField } from "../../app/design";
import { parseJson } from "../formats/json/parser";
import { Survey } from "../formats/json/survey";
import { textInBytes } from "../sources/files/columns";
import type { ValueKind } from "../sources/source";

const MOST_FIELDS = 200;
/** A cast to DATE would be consent to cut a time of day. */
const CASTS: Partial<Record<CqlType, string>> = {
  bigint: "BIGINT",
  decimal: "DECIMAL(38,18)",
  date: "TIMESTAMP",
  timestamp: "TIMESTAMPTZ",
};

/** The plain fields of the JSON objects among a column's values, if most of them are such. */
export function jsonFields(
  kind: ValueKind,
  cells: readonly (string | null)[],
): JsonField[] | undefined {
  const texts = cells.flatMap((cell) => (cell ? [kind === "blob" ? textInBytes(cell) : cell] : []));
  const objects = texts
    .map((text) => (text && /^\s*\{/.test(text) ? parseJson(text.trim()) : undefined))
    .filter((value) => value instanceof Map);
  if (objects.length === 0 || objects.length * 2 < texts.length) return undefined;
  const survey = new Survey();
  for (const object of objects) survey.add(object);
  return fieldsOf(survey, []).slice(0, MOST_FIELDS);
}

function fieldsOf(
  { fields = new Map<string, Survey>() }: Survey,
  above: readonly string[],
): JsonField[] {
  return [...fields].flatMap(([name, survey]) => {
    const { structure } = survey;
    const path = [...above, name];
    if (structure.kind === "record") return fieldsOf(survey, path);
    const type = structure.kind === "scalar" ? structure.type : "text";
    return [{ path, type, cast: survey.long ? undefined : CASTS[type] }];
  });
}
