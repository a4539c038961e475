/** A number as its digits, since a JavaScript number would round it. */
export class Digits {
  constructor(readonly text: string) {}
}

/** A value of any format that has nested ones. */
export type Value = null | boolean | string | Digits | Value[] | Map<string, Value>;

const NOT_FINITE = /[NI]/;

export function jsonText(value: Value): string {
  if (value instanceof Digits) return NOT_FINITE.test(value.text) ? `"${value.text}"` : value.text;
  if (Array.isArray(value)) return `[${value.map(jsonText).join(",")}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${Array.from(value, ([key, one]) => `${JSON.stringify(key)}:${jsonText(one)}`).join(",")}}`;
}

/** A value as it leaves its source. In a column of JSON, text is quoted. */
export function cellText(value: Value | undefined, json: boolean): string | null {
  if (value === null || value === undefined) return null;
  if (json) return jsonText(value);
  return typeof value === "string" ? value : value instanceof Digits ? value.text : jsonText(value);
}
