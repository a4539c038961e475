import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { Client } from "cassandra-driver";
import { startCassandra } from "../e2e/servers/cassandra";
import { Processes } from "../e2e/servers/processes";
import { Arena } from "./bench/arena";
import { comparePeers } from "./bench/peers";
import { measureScale } from "./bench/scale";

/** Usage: npm run bench [-- peers [ROUNDS] | scale | preview | studio]. See docs/speed.md. */

const [part = "peers", rounds = "2"] = process.argv.slice(2);

async function withCassandra(work: (arena: Arena) => Promise<void>): Promise<void> {
  const processes = new Processes(mkdtempSync(join(tmpdir(), "widerow-bench-")));
  process.env.WIDEROW_CASSANDRA_HEAP ??= "4g";
  try {
    const { TEST_CASSANDRA: address = "" } = await startCassandra(processes);
    const client = new Client({
      contactPoints: [address],
      localDataCenter: "datacenter1",
      socketOptions: { readTimeout: 120_000 },
    });
    await work(new Arena(client, address, processes.folder)).finally(() => client.shutdown());
  } finally {
    await processes.stop();
    rmSync(processes.folder, { recursive: true, force: true });
  }
}

console.log(
  `${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
if (part === "peers") await withCassandra((arena) => comparePeers(arena, Number(rounds)));
else if (part === "scale") await withCassandra(measureScale);
else if (part === "preview") await import("./bench/preview");
else if (part === "studio") await import("./bench/studio");
else throw new Error("The parts are: peers, scale, preview and studio.");
