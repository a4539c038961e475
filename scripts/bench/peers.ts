import { join } from "node:path";
import { cached, mustRun } from "../../e2e/servers/processes";
import { installedSpark } from "../../e2e/servers/spark";
import { type Arena, KEYSPACE, type Timing, timed, timingText } from "./arena";
import { floor } from "./floor";
import { COLUMNS, type Shape, tableOf, writeWorkload } from "./workload";

const ORDERS = 1_000_000;
/** Cassandra's first loads after its start take several times as long. */
const WARM_UP: readonly Shape[] = ["wide", "wide", "wide", "flat", "wide", "wide"];
/** It takes minutes and no goal rests on it, so it runs only in the first round. */
const SLOWEST = "wide, Spark default";

function installedCqlsh(): string {
  const folder = cached("cqlsh-6", (into) => {
    mustRun("python3", ["-m", "venv", into]);
    mustRun(join(into, "bin/pip"), ["install", "--quiet", "cqlsh==6.*"]);
  });
  return join(folder, "bin/cqlsh");
}

function contestantsIn(arena: Arena): Record<string, () => Promise<Timing>> {
  const [host = "", port = ""] = arena.address.split(":");
  const [cqlsh, spark] = [installedCqlsh(), installedSpark()];
  const into = (shape: Shape, load: (table: string) => Promise<number>) => async () => ({
    seconds: await arena.withTable(shape, load),
  });
  const copy = (table: string) => {
    const from = `FROM '${join(arena.folder, "joined.csv")}' WITH HEADER = true AND INGESTRATE = 10000000`;
    const errors = `AND ERRFILE = '${join(arena.folder, "copy.err")}'`;
    return timed([
      cqlsh,
      host,
      port,
      "-e",
      `COPY ${KEYSPACE}.${table} (${Object.keys(COLUMNS)}) ${from} ${errors}`,
    ]);
  };
  const submit = (manner: string) => (table: string) => {
    const settings = [
      `spark.cassandra.connection.host=${arena.address}`,
      "spark.sql.session.timeZone=UTC",
    ];
    const options = [...spark.args, ...settings.flatMap((setting) => ["--conf", setting])];
    const job = ["scripts/bench/spark_load.py", arena.folder, KEYSPACE, table, manner];
    return timed([spark.submit, "--master", "local[*]", ...options, ...job], spark.env);
  };
  return {
    "wide, Widerow": () => arena.widerow(tableOf("wide")),
    "wide, floor": into("wide", (table) => floor(arena, "wide", table)),
    "wide, Spark tuned": into("wide", submit("tuned")),
    "wide, cqlsh COPY": into("wide", copy),
    "flat, Widerow": () => arena.widerow(tableOf("flat")),
    "flat, floor": into("flat", (table) => floor(arena, "flat", table)),
    "flat, cqlsh COPY": into("flat", copy),
    [SLOWEST]: into("wide", submit("default")),
  };
}

/** Lets each contestant load the same rows in turn, round after round, and compares their means. */
export async function comparePeers(arena: Arena, rounds: number): Promise<void> {
  writeWorkload(arena.folder, ORDERS, true);
  const contestants = Object.entries(contestantsIn(arena));
  for (const shape of WARM_UP) await arena.withTable(shape, (table) => floor(arena, shape, table));
  await arena.widerow(tableOf("wide"));

  const timings = new Map<string, Timing[]>();
  for (let round = 1; round <= rounds; round++) {
    console.log(`\nRound ${round}`);
    for (const [name, load] of contestants.filter(([one]) => round === 1 || one !== SLOWEST)) {
      const timing = await load();
      timings.set(name, [...(timings.get(name) ?? []), timing]);
      console.log(`  ${name.padEnd(22)}${timingText(timing)}`);
    }
  }

  const mean = (name: string, of: "seconds" | "verified" = "seconds") =>
    (timings.get(name) ?? []).reduce(
      (sum, timing, _, all) => sum + (timing[of] ?? NaN) / all.length,
      0,
    );
  const wide = mean("wide, Widerow");
  const ratios = {
    "wide: Spark tuned / Widerow": mean("wide, Spark tuned") / wide,
    "wide: Spark default / Widerow": mean(SLOWEST) / wide,
    "wide: cqlsh COPY / Widerow": mean("wide, cqlsh COPY") / wide,
    "wide: cqlsh COPY / Widerow verified":
      mean("wide, cqlsh COPY") / mean("wide, Widerow", "verified"),
    "wide: Widerow / floor": wide / mean("wide, floor"),
    "flat: cqlsh COPY / Widerow": mean("flat, cqlsh COPY") / mean("flat, Widerow"),
    "flat: Widerow / floor": mean("flat, Widerow") / mean("flat, floor"),
  };
  console.log("\nRatios of the mean times");
  for (const [name, ratio] of Object.entries(ratios))
    console.log(`  ${name.padEnd(38)}${ratio.toFixed(2)}`);
}
