/** Writes values as Python. Text from a project enters the job only through `quoted`. */

const WIDTH = 100;

/** Something that is called or listed. Its `open` and `close` are ours, never a project's. */
class Group {
  constructor(
    readonly open: string,
    readonly items: readonly (readonly [prefix: string, value: Python])[],
    readonly close: string,
  ) {}
}

export type Python =
  | string
  | number
  | bigint
  | boolean
  | null
  | Group
  | readonly Python[]
  | { readonly [key: string]: Python | undefined };

/** Leaves out the named arguments that are undefined, false or empty, which are their defaults. */
export function call(
  name: string,
  args: readonly Python[],
  named: Readonly<Record<string, Python | undefined>> = {},
): Python {
  const given = Object.entries(named).flatMap(([key, value]) =>
    value === undefined || value === false || (Array.isArray(value) && value.length === 0)
      ? []
      : [[`${key}=`, value] as const],
  );
  return new Group(`${name}(`, [...args.map((arg) => ["", arg] as const), ...given], ")");
}

export const constant = (name: "NULL" | "NOW"): Python => new Group(name, [], "");
export const tuple = (...items: [Python, Python, ...Python[]]) => call("", items);

/** Escapes all that an editor would hide or reorder, so that a reviewer sees what runs. */
function quoted(text: string): string {
  const quote = text.includes('"') && !text.includes("'") ? "'" : '"';
  const escaped = text.replace(/[\\"'\p{C}\p{Zl}\p{Zp}]/gu, (character) => {
    if (character === "\n") return "\\n";
    if (/["']/.test(character)) return character === quote ? `\\${quote}` : character;
    const code = (character.codePointAt(0) ?? 0).toString(16);
    return character === "\\" ? "\\\\" : `\\U${code.padStart(8, "0")}`;
  });
  return quote + escaped + quote;
}

function groupOf(value: Python): Group | string {
  if (value === null) return "None";
  if (typeof value === "string") return quoted(value);
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value !== "object") return String(value);
  if (value instanceof Group) return value;
  if (Array.isArray(value))
    return new Group(
      "[",
      value.map((item: Python) => ["", item]),
      "]",
    );
  const entries = Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : [[`${quoted(key)}: `, item] as const],
  );
  return new Group("{", entries, "}");
}

function inOneLine(value: Python): string {
  const group = groupOf(value);
  if (typeof group === "string") return group;
  const items = group.items.map(([prefix, item]) => prefix + inOneLine(item));
  return group.open + items.join(", ") + group.close;
}

/** `used` is how much of the first line stands before the value. */
export function pythonText(value: Python, indent = "", used = indent.length): string {
  const line = inOneLine(value);
  if (used + line.length < WIDTH) return line;
  // Python joins strings that follow each other.
  if (typeof value === "string" && value.includes("\n")) {
    const lines = value.split(/(?<=\n)/).map((one) => `${indent}    ${quoted(one)}\n`);
    return `(\n${lines.join("")}${indent})`;
  }
  const group = groupOf(value);
  if (typeof group === "string" || group.items.length === 0) return line;
  const inner = `${indent}    `;
  const items = group.items.map(
    ([prefix, item]) =>
      `${inner}${prefix}${pythonText(item, inner, inner.length + prefix.length)},\n`,
  );
  return `${group.open}\n${items.join("")}${indent}${group.close}`;
}
