import { randomInt } from "node:crypto";
import { readFile, readdir, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { pathToFileURL } from "node:url";
import { Failure, certain } from "../../app/failure";
import { inHome, privateFolder } from "../host/home";
import { JARS } from "./jars";

export const LOOPBACK = "127.0.0.1";

/** The parts of Java that Cassandra reaches into, by module. */
const OPENED = {
  "java.base": [
    ...["io", "lang", "lang.module", "lang.reflect", "math", "net", "nio"].map((p) => `java.${p}`),
    ...["util", "util.concurrent", "util.concurrent.atomic"].map((p) => `java.${p}`),
    ...["loader", "math", "misc", "module", "ref", "reflect", "util.jar"].map(
      (p) => `jdk.internal.${p}`,
    ),
    "sun.nio.ch",
  ],
  "java.management.rmi": ["com.sun.jmx.remote.internal.rmi"],
  "java.rmi": ["sun.rmi.registry", "sun.rmi.server"],
  "java.sql": ["java.sql"],
  "jdk.management": ["com.sun.management.internal"],
};

const LOGGING = `<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%level %date %message%n</pattern></encoder>
  </appender>
  <root level="INFO"><appender-ref ref="console"/></root>
</configuration>
`;

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = createServer().on("error", () => resolve(false));
    probe.listen(port, LOOPBACK, () => probe.close(() => resolve(true)));
  });
}

/**
 * Keeps the port of the last start where it can, so that other tools find the node again. Never
 * 9042: a project that names that port means another Cassandra.
 */
async function freePort(last: number | undefined, taken?: number): Promise<number> {
  let port = last;
  while (!port || port === taken || !(await isFree(port))) port = randomInt(20_000, 30_000);
  return port;
}

/** Java's own last word on a bad size is only that "a fatal exception has occurred". */
function heapSize(): string {
  const heap = process.env.WIDEROW_CASSANDRA_HEAP || "2g";
  if (/^[1-9]\d*[kmgt]?$/i.test(heap)) return heap;
  const message = `WIDEROW_CASSANDRA_HEAP is "${heap}", which Java does not take for a size.`;
  throw new Failure("local-cassandra", message, { hint: "Write it as 2g or 1500m." });
}

/** Writes the node's settings, and returns its port and the arguments that start it. */
export async function prepareLaunch(): Promise<{ port: number; args: string[] }> {
  const heap = heapSize();
  const file = inHome("cassandra", "cassandra.yaml");
  const earlier = await readFile(file, "utf8").catch(() => "");
  const last = (name: string) => Number(new RegExp(`"${name}": (\\d+)`).exec(earlier)?.[1]);
  const port = await freePort(last("native_transport_port"));
  const storagePort = await freePort(last("storage_port"), port);

  const settings = {
    cluster_name: "Widerow local",
    num_tokens: 16,
    partitioner: "org.apache.cassandra.dht.Murmur3Partitioner",
    endpoint_snitch: "SimpleSnitch",
    commitlog_sync: "periodic",
    commitlog_sync_period: "10000ms",
    auto_snapshot: false,
    listen_address: LOOPBACK,
    rpc_address: LOOPBACK,
    native_transport_port: port,
    storage_port: storagePort,
    seed_provider: [
      {
        class_name: "org.apache.cassandra.locator.SimpleSeedProvider",
        parameters: [{ seeds: `${LOOPBACK}:${storagePort}` }],
      },
    ],
  };
  // JSON is YAML too.
  await writeFile(file, JSON.stringify(settings, null, 2));
  await writeFile(inHome("cassandra", "logback.xml"), LOGGING);
  await privateFolder(inHome("cassandra", "triggers"));

  const jars = await readdir(inHome("cassandra", JARS));
  const meter = certain(
    jars.find((jar) => jar.startsWith("jamm-")),
    "Cassandra's memory meter",
  );
  const args = [
    // A heap that has to grow spends a first load on collecting garbage.
    ...["-Xms", "-Xmx"].map((bound) => bound + heap),
    "-XX:+UseParallelGC",
    "-XX:+ExitOnOutOfMemoryError",
    ...Object.entries(OPENED).flatMap(([module, packages]) =>
      packages.map((name) => `--add-opens=${module}/${name}=ALL-UNNAMED`),
    ),
    `-javaagent:${JARS}/${meter}`,
    "-Djdk.attach.allowAttachSelf=true",
    `-Dcassandra.config=${pathToFileURL(file)}`,
    "-Dcassandra.storagedir=store",
    "-Dcassandra.triggers_dir=triggers",
    "-Dcassandra-foreground=yes",
    // A lone node has no peers to wait for, on starting or on stopping.
    "-Dcassandra.skip_wait_for_gossip_to_settle=0",
    "-Dcassandra.shutdown_announce_in_ms=0",
    "-Dlogback.configurationFile=logback.xml",
    ...["-cp", `${JARS}/*`, "org.apache.cassandra.service.CassandraDaemon"],
  ];
  return { port, args };
}
