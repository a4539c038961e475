import type { JsonField } from "../design";
import type { ScalarColumn } from "../project/schema";
import { freeName, snakeCase } from "./naming";

/** A column for each field of the JSON in `value`, under a name that is not taken. */
export function fieldColumns(
  value: string,
  fields: readonly JsonField[],
  taken: readonly string[],
): ScalarColumn[] {
  const names = [...taken];
  return fields.map(({ path, type, cast }) => {
    const pointer = path
      .map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`)
      .join("");
    const text = `json_extract_string(${value}, '${pointer.replaceAll("'", "''")}')`;
    const name = freeName(snakeCase(path.join("_")), names);
    names.push(name);
    return { name, type, value: cast ? `CAST(${text} AS ${cast})` : text, static: false };
  });
}
