import { type Example, type Finding, acceptableLoss } from "../../app/findings";
import { plural } from "../../app/words";
import { doing } from "../cassandra/cluster";
import { scan } from "../cassandra/scan";
import type { Target } from "../cassandra/target";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { showBytes } from "../values/codecs";
import { clippedValue } from "./records";

/** Counts the rows that a target table holds already. Gives nothing for an empty or absent one. */
export async function occupancy(
  table: PlannedTable,
  target: Target,
  run: Run,
): Promise<Finding | undefined> {
  if (!target.has(table)) return undefined;
  const { key } = table.layout;
  const name = `${target.keyspace}.${table.name}`;
  const examples: Example[] = [];
  let count = 0;
  await doing("target", `Counting the rows of ${name}`, () =>
    scan(target.cluster, target.scanOf(table, key), (rows, fraction) => {
      for (const row of rows.slice(0, 5 - examples.length)) {
        const values = key.map(({ name, type }, i) => [
          name,
          clippedValue(showBytes(type, row[i] ?? null)),
        ]);
        examples.push({ reason: "is in the table", key: Object.fromEntries(values), sources: {} });
      }
      count += rows.length;
      run.progress({ stage: "check", subject: table.name, rows: count, fraction, finished: false });
    }),
  );
  if (count === 0) return undefined;
  return acceptableLoss(table.accept, {
    code: "target-not-empty",
    count,
    message: `${name} already holds ${plural(count, "row")}. Any with the key of a new row will be overwritten.`,
    fix: "Empty the table with TRUNCATE, choose another name",
    examples,
  });
}
