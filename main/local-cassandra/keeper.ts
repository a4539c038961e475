import { once } from "node:events";
import { link, rm, writeFile } from "node:fs/promises";
import { type AddressInfo, type Socket, createServer } from "node:net";
import { Failure, problemOf } from "../../app/failure";
import { inHome, jsonText, writeWhole } from "../host/home";
import { startChild } from "./child";
import { fetchJars, hasJars } from "./jars";
import { LOOPBACK, prepareLaunch } from "./launch";
import { type Bulletin, type KeeperRecord, keeperFile } from "./lease";

/** The entry of the keeper process (see lease.ts). Its arguments are the paths of java and mvn. */

const FIRST_LEASE_PATIENCE_MS = 15_000;

const holders = new Set<Socket>();
const stopping = new AbortController();
let latest: Bulletin = { kind: hasJars() ? "starting" : "fetching" };

function announce(bulletin: Bulletin): void {
  latest = bulletin;
  for (const holder of holders) holder.write(`${JSON.stringify(bulletin)}\n`);
}

function stop(): void {
  if (stopping.signal.aborted) return;
  announce({ kind: "stopping" });
  stopping.abort();
}

/** The last holder is kept on the line until the node is down, so that it can wait for that. */
const server = createServer({ allowHalfOpen: true }, (holder) => {
  holders.add(holder);
  holder.write(`${JSON.stringify(latest)}\n`);
  const release = () => {
    if (!holders.has(holder)) return;
    if (holders.size === 1) return stop();
    holders.delete(holder);
    holder.end();
  };
  holder.on("end", release).on("error", release).resume();
});

/** Linking is atomic, and fails if another keeper was first. */
async function claim(record: KeeperRecord): Promise<boolean> {
  const draft = `${keeperFile()}.${process.pid}`;
  await writeFile(draft, jsonText(record));
  try {
    await link(draft, keeperFile());
    return true;
  } catch {
    return false;
  } finally {
    await rm(draft);
  }
}

async function runNode(java: string, maven: string, record: KeeperRecord): Promise<void> {
  const { signal } = stopping;
  if (!hasJars()) await fetchJars(maven, signal);
  const { port, args } = await prepareLaunch();
  if (signal.aborted) return;
  announce({ kind: "starting" });
  const log = inHome("cassandra", "cassandra.log");
  const node = startChild(java, args, {
    folder: inHome("cassandra"),
    log,
    signal,
    onLine(line) {
      const ready = line.endsWith("Startup complete") && !signal.aborted;
      if (ready) announce({ kind: "running", address: `${LOOPBACK}:${port}` });
    },
  });
  await writeWhole(keeperFile(), jsonText({ ...record, javaPid: node.pid }));
  await node.ended;
  throw new Failure("local-cassandra", `The local Cassandra stopped: ${node.lastError()}`, {
    hint: `Its log is ${log}.`,
  });
}

async function keep([java = "", maven = ""]: string[]): Promise<void> {
  await once(server.listen(0, LOOPBACK), "listening");
  const record = { pid: process.pid, port: (server.address() as AddressInfo).port };
  if (!(await claim(record))) return;

  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, stop);
  // Nothing starts until someone is there to hear how it went.
  const first = await once(server, "connection", {
    signal: AbortSignal.timeout(FIRST_LEASE_PATIENCE_MS),
  }).catch(() => undefined);
  try {
    if (first) await runNode(java, maven, record);
  } catch (error) {
    if (!stopping.signal.aborted) announce({ problem: problemOf(error) });
  }
  await rm(keeperFile(), { force: true });
}

void keep(process.argv.slice(2)).finally(() => process.exit());
