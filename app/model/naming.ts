import { isTypeWord } from "../cql/types";

const LONGEST_NAME = 48;

/** `Order Total`, `orderTotal` and `ORDER_TOTAL` all become `order_total`. */
export function snakeWords(name: string): string {
  return name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z]\d*)([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "_")
    .replace(/^_|_$/g, "");
}

/** The same as a name that CQL takes without quotes. */
export function snakeCase(name: string): string {
  const words = snakeWords(name);
  return (/^[a-z]/.test(words) ? words : `c${words && "_"}${words}`).slice(0, LONGEST_NAME);
}

/** A name for a user type, which none of CQL's own types may have. */
export function typeNameOf(hint: string): string {
  const name = snakeCase(hint);
  return isTypeWord(name) ? `${name}_type` : name;
}

/** `wanted`, or the first of `wanted_2`, `wanted_3` and so on that is not taken. */
export function freeName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let n = 2; taken.includes(name); n++) name = `${wanted.slice(0, LONGEST_NAME - 4)}_${n}`;
  return name;
}

/** The name that a table's or file's locator suggests: `HR.EMPLOYEES` gives `employees`. */
export function nameOfLocator({ table, path }: { table?: string; path?: string }): string {
  const file = path?.split("/").findLast((part) => /^[^*]*\w/.test(part));
  return snakeCase(table?.split(/[.:]/).at(-1) ?? file?.replace(/\.\w+$/, "") ?? "source");
}

export function singular(name: string): string {
  return name.replace(/ies$/, "y").replace(/([^su])s$/, "$1");
}
