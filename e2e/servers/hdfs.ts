import { once } from "node:events";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { delimiter, join } from "node:path";
import { LOOPBACK, type Processes, cached, freePort, mustRun } from "./processes";

function fetchHadoop(folder: string): void {
  copyFileSync("e2e/servers/hadoop.pom.xml", join(folder, "pom.xml"));
  const goal = ["dependency:copy-dependencies", "-DoutputDirectory=jars", "-DincludeScope=runtime"];
  mustRun("mvn", ["--batch-mode", "--quiet", ...goal], { cwd: folder });
}

function siteFile(settings: Readonly<Record<string, string | number>>): string {
  const properties = Object.entries(settings).map(
    ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
  );
  return `<configuration>${properties.join("\n")}</configuration>`;
}

/** A real Hadoop namenode and datanode. */
export async function startHdfs(processes: Processes): Promise<Record<string, string>> {
  const jars = join(cached("hadoop-3.4.2", fetchHadoop), "jars", "*");
  const folder = join(processes.folder, "hdfs");
  // The daemons insist on a folder for each of their status pages.
  for (const page of ["hdfs", "datanode", "static"])
    mkdirSync(join(folder, "webapps", page), { recursive: true });
  const http = `${LOOPBACK}:${await freePort()}`;
  const core = {
    "fs.defaultFS": `hdfs://${LOOPBACK}:${await freePort()}`,
    "hadoop.tmp.dir": folder,
  };
  writeFileSync(join(folder, "core-site.xml"), siteFile(core));
  writeFileSync(
    join(folder, "hdfs-site.xml"),
    siteFile({
      "dfs.replication": 1,
      "dfs.permissions.enabled": "false",
      "dfs.namenode.http-address": http,
      "dfs.namenode.safemode.extension": 0,
      "dfs.datanode.hostname": LOOPBACK,
      "dfs.datanode.address": `${LOOPBACK}:0`,
      "dfs.datanode.http.address": `${LOOPBACK}:0`,
      "dfs.datanode.ipc.address": `${LOOPBACK}:0`,
    }),
  );

  const java = (main: string) => [
    ...["-Xmx512m", "-XX:TieredStopAtLevel=1", "--add-opens=java.base/java.lang=ALL-UNNAMED"],
    ...["-cp", folder + delimiter + jars, `org.apache.hadoop.hdfs.server.${main}`],
  ];
  mustRun("java", [...java("namenode.NameNode"), "-format", "-nonInteractive"]);
  const namenode = processes.start("namenode", "java", java("namenode.NameNode"));
  processes.start("datanode", "java", java("datanode.DataNode"));
  const url = `webhdfs://${http}`;
  await namenode.until(() => createFile(url, "/ready", "ready").then(() => true));
  return { TEST_HDFS: url };
}

/** Not through fetch, which refuses the "100 Continue" that a datanode sends unasked. */
export async function createFile(server: string, path: string, body: string): Promise<void> {
  const put = async (url: string, sent = "") => {
    const [response] = await once(request(url, { method: "PUT" }).end(sent), "response");
    return (response as IncomingMessage).resume();
  };
  const encoded = path.split("/").map(encodeURIComponent).join("/");
  const base = server.replace("webhdfs", "http");
  const { headers } = await put(
    `${base}/webhdfs/v1${encoded}?op=CREATE&overwrite=true&user.name=hdfs`,
  );
  const status = headers.location && (await put(headers.location, body)).statusCode;
  if (status !== 201) throw new Error(`HDFS did not create ${path}`);
}
