import { at } from "../../app/failure";
import { LONGEST_TTL } from "../../app/project/schema";
import type { PlannedTable } from "../plan/plan";
import { literal } from "../workspace/sql";
import type { Cells } from "./cells";
import { convert } from "./conversion";
import type { Steps } from "./steps";

/**
 * Gives SQL for the time at which a row expires, in milliseconds. Only a row for which `childless`
 * holds may lack the time that its TTL counts from, and that one never expires.
 */
export async function expiryOf(
  { seconds, from }: NonNullable<PlannedTable["ttl"]>,
  cells: Cells,
  childless: string,
  now: number,
  steps: Steps,
): Promise<string> {
  if (!from) return `CAST(${now + seconds * 1000} AS BIGINT)`;
  const name = `the TTL's time ${from.text}`;
  // Digits below a millisecond are no loss here: Cassandra counts a TTL in seconds.
  const { sql: start } = await at(from.place, () =>
    convert(cells.valueOf(from), { name, type: "timestamp", role: "regular" }, steps),
  );
  steps.exit(`${start} IS NULL AND NOT ${childless}`, "bad-value", literal(`${name} is null`));
  steps.exit(
    `${start} > ${now + (LONGEST_TTL - seconds) * 1000}`,
    "bad-value",
    literal(`${name} gives a TTL of more than 20 years, which is the most that Cassandra takes`),
  );
  return `${start} + ${seconds * 1000}`;
}
