import { applyEdits } from "../../app/edits/apply";
import { certain } from "../../app/failure";
import { tableAt } from "../../app/model/place";
import { bucketsFor } from "../../app/model/recipes";
import type { Project, Table } from "../../app/project/schema";
import type { TableReport } from "../../app/report";
import { figure, plural } from "../../app/words";
import { MOST_BYTES, MOST_CELLS } from "../check/partitions";
import { Evidence } from "./evidence";
import type { Match } from "./offer";

/** Half of what the check warns at, which leaves room to grow. */
const SHARE = 0.5;

/** The coarsest bucket that makes every real partition small enough. Only a leading time keeps ranges cheap. */
export async function proposeBucket(
  project: Project,
  { table: planned }: Match,
  { partitions }: TableReport,
  matchOf: (table: Table) => Promise<Match>,
): Promise<{ table: Table; text: string } | undefined> {
  const { name, layout } = planned;
  const table = tableAt(project, name);
  const cells = Math.max(1, layout.cells.filter(({ role }) => role === "regular").length);
  const allowed =
    SHARE * Math.min(MOST_CELLS / cells, (MOST_BYTES / partitions.maxBytes) * partitions.maxRows);
  const by = (part: Table["clustering"]) => bucketsFor(name, { ...table, clustering: part });
  const isHash = ({ label }: { label: string }) => label.includes("hash");
  const candidates = [
    ...by(table.clustering.slice(0, 1)).filter((one) => !isHash(one)),
    ...by(table.clustering).filter(isHash),
  ];

  for (const { label, edits } of candidates) {
    const split = tableAt(applyEdits(project, edits), name);
    const match = await matchOf(split);
    const key = match.table.layout.partition.map(({ index, type }) => ({
      value: certain(
        match.value(certain(match.table.values[index], "a value").tree),
        "a key's value",
      ),
      type,
    }));
    const rows = await (await Evidence.of(match.query, key, "evidence")).mostRows(key);
    if (rows > allowed) continue;
    const bucket = label.replace(/^By/, "A bucket for each");
    const text = `The largest partition would have ${plural(partitions.maxRows, "row")}, and be slow to read and repair. ${bucket} in the partition key would leave at most ${figure(rows)}.`;
    return { table: split, text };
  }
  return undefined;
}
