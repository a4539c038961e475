import { once } from "node:events";
import { type AddressInfo, type Socket, createServer } from "node:net";
import { Failure, problemOf } from "../../app/failure";
import { inHome, jsonText, remove, writeWhole } from "../host/home";
import { startChild } from "./child";
import { fetchJars, hasJars } from "./jars";
import { LOOPBACK, prepareLaunch } from "./launch";
import { type Bulletin, type KeeperRecord, claimKeeper, keeperFile } from "./lease";
import { findTools } from "./requirements";

const FIRST_LEASE_PATIENCE_MS = 15_000;

/** Those who hold a lease. `stopping` is signalled when the last lets go. */
class Holders {
  private readonly sockets = new Set<Socket>();
  private readonly ending = new AbortController();
  private latest: Bulletin = { kind: hasJars() ? "starting" : "fetching" };
  readonly stopping = this.ending.signal;

  /** The last holder is kept on the line until the node is down, so that it can wait for that. */
  admit(holder: Socket): void {
    this.sockets.add(holder);
    holder.write(`${JSON.stringify(this.latest)}\n`);
    const release = () => {
      if (!this.sockets.has(holder)) return;
      if (this.sockets.size === 1) return this.stop();
      this.sockets.delete(holder);
      holder.end();
    };
    holder.on("end", release).on("error", release).resume();
  }

  announce(bulletin: Bulletin): void {
    this.latest = bulletin;
    for (const holder of this.sockets) holder.write(`${JSON.stringify(bulletin)}\n`);
  }

  stop(): void {
    if (this.stopping.aborted) return;
    this.announce({ kind: "stopping" });
    this.ending.abort();
  }
}

async function runNode(holders: Holders, record: KeeperRecord): Promise<void> {
  const signal = holders.stopping;
  const { java, maven } = await findTools();
  if (maven && !hasJars()) await fetchJars(maven, signal);
  const { port, args } = await prepareLaunch();
  if (signal.aborted) return;
  holders.announce({ kind: "starting" });
  const log = inHome("cassandra", "cassandra.log");
  const node = startChild(java, args, {
    folder: inHome("cassandra"),
    log,
    signal,
    onLine(line) {
      const ready = line.endsWith("Startup complete") && !signal.aborted;
      if (ready) holders.announce({ kind: "running", address: `${LOOPBACK}:${port}` });
    },
  });
  await writeWhole(keeperFile(), jsonText({ ...record, javaPid: node.pid }));
  await node.ended;
  throw new Failure("local-cassandra", `The local Cassandra stopped: ${node.lastError()}`, {
    hint: `Its log is ${log}.`,
  });
}

/** All that the keeper process does (see lease.ts). The process must exit when this ends. */
export async function keep(): Promise<void> {
  const holders = new Holders();
  const server = createServer({ allowHalfOpen: true }, (holder) => holders.admit(holder));
  await once(server.listen(0, LOOPBACK), "listening");
  // Nothing starts until someone is there to hear how it went.
  const signal = AbortSignal.timeout(FIRST_LEASE_PATIENCE_MS);
  const first = once(server, "connection", { signal }).catch(() => undefined);
  const record = { pid: process.pid, port: (server.address() as AddressInfo).port };
  if (!(await claimKeeper(record))) return;

  for (const name of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(name, () => holders.stop());
  try {
    if (await first) await runNode(holders, record);
  } catch (error) {
    if (!holders.stopping.aborted) holders.announce({ problem: problemOf(error) });
  }
  await remove(keeperFile());
}
