import { Failure } from "../failure";
import type { Compaction } from "../project/schema";

/** A table's TTL and compaction options, as they are typed. */

const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
] as const;

export function spanText(seconds: number): string {
  const [unit, size] = UNITS.find(([, length]) => seconds % length === 0) ?? UNITS[3];
  return `${seconds / size} ${unit}${seconds === size ? "" : "s"}`;
}

/** The unit is required: a bare number could be days to the user, and is seconds to Cassandra. */
export function parseSpan(text: string): number {
  const [, count, word = ""] = /^\s*(\d+)\s*([a-z]+)\s*$/i.exec(text) ?? [];
  const size = UNITS.find(([unit]) => word && `${unit}s`.startsWith(word.toLowerCase()))?.[1];
  if (!size)
    throw new Failure(
      "usage",
      `"${text}" is not a whole number of days, hours, minutes or seconds.`,
    );
  return Number(count) * size;
}

export function compactionOptions(compaction: Compaction): string {
  const options = Object.entries(compaction).filter(([name]) => name !== "class");
  return options.map(([name, value]) => `${name} = ${value}`).join(", ");
}

export function compactionWith({ class: kind }: Compaction, text: string): Compaction {
  // A value may hold commas, as scaling_parameters does.
  const options = text
    .split(/[,\n]\s*(?=\w+\s*=)/)
    .filter((part) => part.trim())
    .map((part) => {
      const [, name, value] = /^\s*(\w+)\s*=\s*(.+?)\s*$/.exec(part) ?? [];
      if (!name || !value)
        throw new Failure("usage", `"${part}" does not have the form name = value.`);
      return [name, value] as const;
    });
  return Object.assign({ class: kind }, Object.fromEntries(options));
}
