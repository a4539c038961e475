import { join } from "node:path";
import type { Processes } from "./processes";

/** The product's own local Cassandra, in a home that nothing else uses. */
export async function startCassandra(processes: Processes): Promise<Record<string, string>> {
  const home = join(processes.folder, "home");
  const env = { ...process.env, WIDEROW_HOME: home };
  const node = processes.start("cassandra", process.execPath, ["dist/cli.cjs", "local"], { env });
  const address = await node.until((log) => /^127\.0\.0\.1:\d+$/m.exec(log)?.[0]);
  return { TEST_CASSANDRA: address, TEST_CASSANDRA_HOME: home };
}
