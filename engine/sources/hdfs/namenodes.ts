import { Failure } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import { parsedUrl } from "../../http";

/** Where the requests of a connection go. */

const SCHEMES: Readonly<Record<string, string>> = {
  webhdfs: "http",
  swebhdfs: "https",
  http: "http",
  https: "https",
};
export const ADDRESS_HINT =
  "Give the namenode's HTTP address, such as webhdfs://namenode:9870 (50070 before Hadoop 3).";

export interface Namenode {
  /** As the project has it. */
  readonly shown: string;
  readonly root: URL;
}

export function namenodeAt(shown: string): Namenode {
  const [, scheme = "", rest = ""] = /^(\w+):\/\/(.+?)\/*$/.exec(shown) ?? [];
  const protocol = SCHEMES[scheme.toLowerCase()];
  const base = rest.replace(/\/webhdfs(\/v1)?$|\/(explorer|dfshealth)\.html.*$/, "");
  const root = parsedUrl(`${protocol}://${base}/webhdfs/v1`);
  if (root) return { shown, root };
  const host = rest.replace(/(:\d+)?(\/.*)?$/, "") || "namenode";
  const hint =
    scheme.toLowerCase() === "hdfs"
      ? `hdfs:// names the port for Hadoop's own clients. Give the HTTP port, most likely webhdfs://${host}:9870 (50070 before Hadoop 3).`
      : ADDRESS_HINT;
  throw new Failure("project", `${shown} is not a WebHDFS address.`, { hint });
}

/** The address at which this machine reaches the datanode that a namenode has named. */
export function datanodeAt(named: URL, { datanodes = {} }: ConnectionOf<"hdfs">): URL {
  const overrides = new Map(
    Object.entries(datanodes).map(([from, to]) => [from.toLowerCase(), to]),
  );
  const url = new URL(named);
  // Without a port of its own, a host keeps the one that was named.
  url.host =
    overrides.get(named.host) ?? overrides.get(named.hostname) ?? overrides.get("*") ?? named.host;
  return url;
}

export function datanodeHint(named: URL, namenode: Namenode): string {
  const example = JSON.stringify({ [named.hostname]: namenode.root.hostname });
  return (
    "The namenode sends readers there, so this machine must reach every datanode. If it knows " +
    `them by other names, as outside Docker, give those in the connection: "datanodes": ${example}`
  );
}
