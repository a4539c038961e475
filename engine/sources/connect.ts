import { resolve } from "node:path";
import { connectionOf } from "../../app/project/connections";
import { clusterOf } from "../cassandra/cluster";
import type { Access } from "../run";
import { cassandraConnector } from "./cassandra/connector";
import { diskStore } from "./files/disk";
import { filesConnector } from "./files/connector";
import { hbaseConnector } from "./hbase/connector";
import { hdfsStore } from "./hdfs/store";
import type { Browser, Connector } from "./source";

export async function connect(name: string, run: Access): Promise<Connector> {
  return run.connector ?? connectToServer(name, run);
}

export async function connectToServer(name: string, run: Access): Promise<Browser> {
  const connection = connectionOf(run.job.project, name);
  switch (connection.kind) {
    case "oracle": {
      // Like Azure's, its library takes long to load.
      const { oracleConnector } = await import("./oracle/connector");
      return oracleConnector(name, connection, run);
    }
    case "hdfs":
      return filesConnector(await hdfsStore(name, connection, run), run);
    case "azure": {
      // Azure's library takes a third of a second to load.
      const { azureStore } = await import("./azure/store");
      return filesConnector(azureStore(name, connection, run), run);
    }
    case "hbase":
      return hbaseConnector(name, connection, run);
    case "files":
      return filesConnector(diskStore(resolve(run.job.projectFolder, connection.root)), run);
    case "cassandra":
    case "local":
      return cassandraConnector(await clusterOf(name, run));
  }
}
