import { type Example, type Finding, acceptableLoss } from "../../app/findings";
import { plural } from "../../app/words";
import { clearingOf } from "../cassandra/clearing";
import { doing } from "../cassandra/cluster";
import { scan } from "../cassandra/scan";
import type { Target } from "../cassandra/target";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { showValue } from "../values/show";
import { clippedValue } from "./records";

/** Counts the rows that a target table holds already. Gives nothing for an empty or absent one. */
export async function occupancy(
  table: PlannedTable,
  target: Target,
  run: Run,
): Promise<Finding | undefined> {
  if (!target.has(table)) return undefined;
  const clearing = clearingOf(table.name, run);
  // A table that is to be recreated may have any key.
  const key = clearing === "recreate" ? [] : table.layout.key;
  const name = `${target.keyspace}.${table.name}`;
  const examples: Example[] = [];
  let count = 0;
  await doing("target", `Counting the rows of ${name}`, () =>
    scan(target.cluster, target.scanOf(table, key), (rows, fraction) => {
      for (const row of key.length > 0 ? rows.slice(0, 5 - examples.length) : []) {
        const values = key.map(({ name, structure }, i) => [
          name,
          clippedValue(showValue(structure, row[i] ?? null, "quoted")),
        ]);
        examples.push({ reason: "is in the table", key: Object.fromEntries(values), sources: {} });
      }
      count += rows.length;
      run.progress({ stage: "check", subject: table.name, rows: count, fraction, finished: false });
    }),
  );
  if (count === 0) return undefined;
  if (clearing) {
    const done = clearing === "empty" ? "emptied" : "dropped and created anew";
    const message = `${name} holds ${plural(count, "row")}, and will be ${done} before it is loaded.`;
    return { code: "target-not-empty", count, severity: "loss", accepted: true, message, examples };
  }
  return acceptableLoss(table.accept, {
    code: "target-not-empty",
    count,
    message: `${name} already holds ${plural(count, "row")}. Any with the key of a new row will be overwritten.`,
    fix: "Have the table emptied or recreated, choose another name",
    examples,
  });
}
