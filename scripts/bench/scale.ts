import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { type Arena, timingText } from "./arena";
import { tableOf, writeLines, writeWorkload } from "./workload";

const MEMORY = ["--memory", "1GB"];
/** A node that is still getting faster would flatter the later, larger run. */
const WARM_UPS = 4;
const REPEATS = 3;
const LARGE = { rows: 2000, bytes: 1e6 };

/** How time and memory follow the number of rows, the size of a partition and the size of a row. */
export async function measureScale(arena: Arena): Promise<void> {
  const { folder } = arena;
  async function measure(name: string, table: Parameters<Arena["widerow"]>[0]) {
    const timing = await arena.widerow(table, ...MEMORY);
    console.log(`  ${name.padEnd(28)}${timingText(timing)}`);
    return timing.seconds;
  }
  const wide = tableOf("wide");
  writeWorkload(folder, 1e6, false);
  for (let load = 1; load <= WARM_UPS; load++) await measure(`to warm up, ${load}`, wide);
  let million = 0;
  for (let load = 1; load <= REPEATS; load++)
    million += (await measure("1 million rows", wide)) / REPEATS;
  const bucket = { name: "bucket", type: "int", value: "1" };
  await measure("in one partition", {
    ...wide,
    columns: [...wide.columns, bucket],
    partitionKey: ["bucket"],
  });

  writeWorkload(folder, 1e7, false);
  console.log(`  ${((await measure("10 million rows", wide)) / million).toFixed(1)} times as long`);

  const body = () => `x${randomBytes(LARGE.bytes / 2).toString("hex")}`;
  writeLines(join(folder, "large.csv"), "id,body", LARGE.rows, (n) => `${n},${body()}`);
  const columns = [
    { name: "id", type: "int", value: "id" },
    { name: "body", type: "text", value: "body" },
  ];
  await measure(`${LARGE.rows} rows of 1 MB`, { from: "large", columns, partitionKey: ["id"] });
}
