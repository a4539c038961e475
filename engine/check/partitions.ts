import type { Layout } from "../../app/cql/layout";
import type { Finding } from "../../app/findings";
import type { TableReport } from "../../app/report";
import { byteSize, plural } from "../../app/words";
import { type Shaped, cellNames, cellSize, total } from "../shape/shaped";
import { showField } from "../values/collections";
import type { Workspace } from "../workspace/workspace";
import { clippedValue } from "./records";

export const MOST_CELLS = 100_000;
export const MOST_BYTES = 100e6;

/** Measures the real partitions, and warns of those that Cassandra would read and repair slowly. */
export async function measurePartitions(
  { table, staged }: Shaped,
  workspace: Workspace,
): Promise<{ partitions: TableReport["partitions"]; findings: Finding[] }> {
  const { columns, partition } = table.layout;
  const key = cellNames(partition);
  const statics = columns.filter(({ role }) => role === "static");
  const perRow = columns.filter(({ role }) => role === "clustering" || role === "regular");
  const cellsPerRow = Math.max(1, perRow.filter(({ role }) => role === "regular").length);
  const once = total([...partition, ...statics].map((column) => cellSize(column)));
  const sizes = `${staged}_sizes`;
  await workspace.run(`CREATE TABLE ${sizes} AS
    SELECT ${key}, count(*) AS rows, count(*) * ${cellsPerRow} + ${statics.length} AS cells,
      max(${once}) + sum(${total(perRow.map((column) => cellSize(column)))}) AS bytes
    FROM ${staged} GROUP BY ${key}`);
  const large = `cells > ${MOST_CELLS} OR bytes > ${MOST_BYTES}`;
  const { count, maxRows, maxBytes, maxCells, tooLarge } = await workspace.counts(sizes, {
    count: "count(*)",
    maxRows: "max(rows)",
    maxBytes: "max(bytes)",
    maxCells: "max(cells)",
    tooLarge: `count_if(${large})`,
  });
  const largestWhere = async (where: string) => {
    const found = await workspace.rows(`SELECT rows, bytes, ${key} FROM ${sizes} WHERE ${where}
      ORDER BY rows DESC, bytes DESC, ${key} LIMIT 5`);
    return found.map(([rows, bytes, ...cells]) => {
      const values = partition.map(
        (column, i) => [column.name, clippedValue(showField(column, cells[i] ?? null))] as const,
      );
      return { key: Object.fromEntries(values), rows: Number(rows), bytes: Number(bytes) };
    });
  };
  const histogram = await histogramOf(sizes, maxRows, workspace);
  const partitions = { count, maxRows, maxBytes, histogram, largest: await largestWhere("true") };
  if (tooLarge === 0) return { partitions, findings: [] };

  const examples = (await largestWhere(large)).map(({ key, rows, bytes }) => ({
    reason: `has ${plural(rows, "row")} and ${byteSize(bytes)}`,
    key,
    sources: {},
  }));
  // Twice what is needed today, to leave room for growth and for uneven buckets.
  const buckets = Math.ceil(2 * Math.max(maxCells / MOST_CELLS, maxBytes / MOST_BYTES));
  const finding: Finding = {
    code: "large-partition",
    count: tooLarge,
    severity: "warning",
    accepted: true,
    message: `${plural(tooLarge, "partition")} would be past 100,000 cells or 100 MB, and slow to read and repair.`,
    fix: proposedBucket(table.layout, table.values, buckets),
    examples,
  };
  return { partitions, findings: [finding] };
}

/** Steps of 1, 2, 5, 10, 20, 50 and so on, as far as the largest partition. */
async function histogramOf(sizes: string, maxRows: number, workspace: Workspace) {
  const steps: number[] = [];
  for (let step = 0; (steps.at(-1) ?? 0) < maxRows; step++) {
    steps.push(((step % 3) ** 2 + 1) * 10 ** Math.floor(step / 3));
  }
  if (steps.length === 0) return [];
  const counts = steps.map(
    (upTo, i) => `count_if(rows > ${steps[i - 1] ?? -1} AND rows <= ${upTo})`,
  );
  const [row] = await workspace.rows(`SELECT ${counts.join(", ")} FROM ${sizes}`);
  return steps.map((upTo, i) => ({ upTo, count: Number(row?.[i]) }));
}

function proposedBucket(
  { clustering }: Layout,
  values: Shaped["table"]["values"],
  buckets: number,
) {
  const time = clustering.find(({ type }) => type === "timestamp" || type === "date");
  const column = time ?? clustering.at(-1);
  const value = column && values[column.index]?.text;
  if (!value) return "Split the row's values over several tables.";
  const hash = `md5_number_lower(CAST(${value} AS VARCHAR)) % ${buckets}`;
  const byTime = time ? `date_trunc('month', ${value}), or ` : "";
  return `Add a bucket to the partition key, such as ${byTime}${hash}.`;
}
