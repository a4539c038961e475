import type { Structure } from "../../app/cql/structure";
import { isNumberType } from "../../app/cql/types";
import { showBytes } from "./codecs";
import { type Bytes, type Holder, type Member, split } from "./members";

/** Whether numbers in JSON stand bare, or in strings, where no reader takes them for floats. */
export type Numbers = "bare" | "quoted";

/**
 * The bytes of any CQL value as exact text: JSON for one that holds others. Bytes that are no value
 * of their type get a text that is none either.
 */
export function showValue(
  structure: Structure,
  bytes: Bytes,
  numbers: Numbers = "bare",
): string | null {
  if (structure.kind === "scalar") return showBytes(structure.type, bytes);
  try {
    return bytes && holderJson(structure, bytes, numbers);
  } catch (error) {
    if (error instanceof RangeError) return `(${bytes?.length} bytes)`;
    throw error;
  }
}

function memberJson({ structure, bytes }: Member, numbers: Numbers): string {
  if (!bytes) return "null";
  if (structure.kind !== "scalar") return holderJson(structure, bytes, numbers);
  const text = String(showBytes(structure.type, bytes));
  const bare =
    structure.type === "boolean"
      ? !text.startsWith("(")
      : numbers === "bare" && isNumberType(structure.type) && /^-?\d/.test(text);
  return bare ? text : JSON.stringify(text);
}

/** Written as text, because an object would put a map's whole-number keys in its own order. */
function holderJson(holder: Holder, bytes: Buffer, numbers: Numbers): string {
  const members = split(holder, bytes).map((member) => memberJson(member, numbers));
  if (holder.kind === "record") {
    const fields = holder.fields.map(({ name }, i) => `${JSON.stringify(name)}:${members[i]}`);
    return `{${fields.join(",")}}`;
  }
  if (holder.kind !== "map") return `[${members.join(",")}]`;
  const entries = members.flatMap((key, i) =>
    i % 2 === 1 ? [] : `${key.startsWith('"') ? key : JSON.stringify(key)}:${members[i + 1]}`,
  );
  return `{${entries.join(",")}}`;
}
