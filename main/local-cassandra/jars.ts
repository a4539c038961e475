import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Failure } from "../../app/failure";
import { inHome, move, privateFolder, remove } from "../host/home";
import { startChild } from "./child";

const VERSION = "5.0.9";

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>widerow</groupId>
  <artifactId>local-cassandra</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.cassandra</groupId>
      <artifactId>cassandra-all</artifactId>
      <version>${VERSION}</version>
    </dependency>
  </dependencies>
</project>
`;

/** Relative to the local Cassandra's folder, so that no user's path has to survive a class path. */
export const JARS = `jars-${VERSION}`;

export function hasJars(): boolean {
  return existsSync(inHome("cassandra", JARS));
}

/** Fetches through Maven, so that the user's own mirror and proxy settings apply. */
export async function fetchJars(maven: string, signal: AbortSignal): Promise<void> {
  const folder = inHome("cassandra", "fetching");
  await remove(folder);
  await writeFile(join(await privateFolder(folder), "pom.xml"), POM);
  const goal = ["dependency:copy-dependencies", "-DoutputDirectory=jars", "-DincludeScope=runtime"];
  const log = inHome("cassandra", "maven.log");
  const child = startChild(maven, ["--batch-mode", ...goal], { folder, log, signal });
  if ((await child.ended) !== 0) {
    throw new Failure("local-cassandra", `Maven could not fetch Cassandra: ${child.lastError()}`, {
      hint: `Check the network, or the proxy in Maven's settings.xml. Its output is in ${log}.`,
    });
  }
  await move(join(folder, "jars"), inHome("cassandra", JARS));
  await remove(folder);
}
