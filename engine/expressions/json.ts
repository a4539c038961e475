import { literal } from "../workspace/sql";
import type { Binder } from "./binder";
import { type Operand, asText } from "./operand";

/** DuckDB takes a fraction in JSON through a double. So numbers go through it as marked strings. */

export const JSON_READERS = /^(json_extract(_string|_path|_path_text)?|json_value|->>?)$/;

/** Unicode sets these aside for a program's own use, so no text that is exchanged has them. */
const [OPEN, CLOSE] = ["\ufdd0", "\ufdd1"];
const STRING_OR_NUMBER = String.raw`("(?:[^"\\]|\\.)*")|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)`;

function marked(json: string): string {
  const wrapped = `regexp_replace(${json}, ${literal(STRING_OR_NUMBER)}, '\\1"${OPEN}\\2${CLOSE}"', 'g')`;
  return `replace(${wrapped}, '"${OPEN}${CLOSE}"', '')`;
}

function unmarked(text: string): string {
  return `regexp_replace(${text}, '"${OPEN}|${CLOSE}"|[${OPEN}${CLOSE}]', '', 'g')`;
}

/** Takes a part out of JSON with every digit. The JSON may be in text or in bytes. */
export async function readJson(
  name: string,
  json: Operand,
  rest: readonly Operand[],
  binder: Binder,
): Promise<Operand> {
  const text = asText(json);
  // .NET starts the bytes of UTF-8 with a byte-order mark.
  const input = { ...text, sql: marked(`ltrim(${text.sql}, chr(65279))`), constant: undefined };
  const result = await binder.bind((sql) => `"${name}"(${sql.join(", ")})`, [input, ...rest]);
  const { sql, type } = result;
  const exact = type.endsWith("[]")
    ? `list_transform(${sql}, lambda part: ${unmarked("part")})`
    : unmarked(sql);
  return { ...result, sql: `CAST(${exact} AS ${type})` };
}
