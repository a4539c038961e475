import { resolve } from "node:path";
import { certain } from "../../app/failure";
import { endpointOf } from "../../app/project/azure-address";
import { connectionOf, isCassandra, secretVariable } from "../../app/project/connections";
import { needsSecret } from "../../app/project/logins";
import type { Connection, Source } from "../../app/project/schema";
import type { FileColumn } from "../formats/format";
import { type PlannedSource, columnsOf } from "../plan/plan";
import type { Access } from "../run";
import { oracleName } from "../sources/oracle/session";
import { filesReader } from "./files";
import { type Python, call } from "./python";
import type { Refusals } from "./refusals";
import { COLUMN_TYPES } from "./tables";

/** Of each source's kind of column, those whose text the job spells as the local reader does. */
const KINDS =
  /^(detect|text|padded|number|integer|float|double|boolean|date|local|instant|moment|time|blob|uuid)$/;

export async function connectionWritten(name: string, access: Access): Promise<Python> {
  const connection = connectionOf(access.job.project, name);
  return call("Connection", [connection.kind, await sparkAddress(name, connection, access)], {
    secret: needsSecret(connection) ? secretVariable(name) : undefined,
    user: "user" in connection ? connection.user : undefined,
    data_center: "dataCenter" in connection ? connection.dataCenter : undefined,
  });
}

async function sparkAddress(name: string, connection: Connection, access: Access): Promise<string> {
  switch (connection.kind) {
    case "oracle":
      return `jdbc:oracle:thin:@${connection.connect}`;
    case "hdfs":
      return connection.url.replace(/^http(s?):/, "$1webhdfs:").replace(/\/webhdfs\/v1\/?$/, "");
    case "azure": {
      const { protocol, host, pathname } = new URL(endpointOf(connection));
      if (pathname !== "/")
        access.notice(
          `${name}: Hadoop needs the account in the host's name. Give the job --address ${name}=wasb://ACCOUNT.HOST.`,
        );
      return `${protocol === "https:" ? "wasbs" : "wasb"}://${host}`;
    }
    case "files": {
      const root = resolve(access.job.projectFolder, connection.root);
      access.notice(`${name}: every executor must see the folder ${root}.`);
      return root;
    }
    case "cassandra":
      return connection.hosts.join(",");
    case "hbase":
      throw new Error("HBase is refused before its address is needed");
    case "local":
      access.notice(
        `${name}: the local Cassandra answers only on this machine, and only while Widerow runs it. Keep it up with: widerow local`,
      );
      return certain(await access.ask({ kind: "local", needed: true }), "the local address");
  }
}

export async function sourceWritten(
  planned: PlannedSource,
  { job: { project } }: Access,
  refusals: Refusals,
): Promise<{ written: Python; format?: string }> {
  const { name, open, timeZone, pushdown } = planned;
  const source = certain(project.sources[name], name);
  const connection = connectionOf(project, source.connection);
  const columns: FileColumn[] = columnsOf(planned);
  const inCassandra = isCassandra(connection);
  for (const { name: column, type, kind } of columns) {
    const known = inCassandra ? COLUMN_TYPES.includes(type) : !type.startsWith("INTERVAL");
    if (!known || !KINDS.test(kind))
      refusals.add(`sources.${name}`, `the column "${column}" of type ${type}`);
  }
  const { reader, format } =
    source.path === undefined
      ? {
          reader: inCassandra ? cassandraReader(planned) : oracleReader(planned, source),
          format: undefined,
        }
      : await filesReader(planned, source, connection, refusals);
  const written = call("Source", [source.connection, reader], {
    columns: columns.map(({ name, type, kind, habits, guessed }) =>
      call("SourceColumn", [name, type, kind], {
        spelled: habits !== undefined,
        guessed,
        pattern: habits?.pattern,
        zone: habits?.zone,
      }),
    ),
    time_zone: timeZone === "UTC" ? undefined : timeZone,
    pushed: [...new Set(pushdown?.fates.flatMap(({ pushed, text }) => (pushed ? [text] : [])))],
    keys: Object.keys(open.keys).length > 0 ? open.keys : undefined,
  });
  return { written, format };
}

/** The parts of the statement that the local engine would send, so that both read the same rows. */
function requestOf(planned: PlannedSource) {
  const { open, pushdown } = planned;
  const filters = pushdown?.filters ?? [];
  const text = certain(open.request?.(columnsOf(planned), filters), "a request").text;
  const statement =
    /^SELECT ((?:"[^"]*"|[^"])*?) FROM ((?:"[^"]*"|[^" ])+)(?: WHERE (.*?))?(?:\n-- .*)?$/s;
  const [, select = "", table = "", where] = certain(statement.exec(text), "a plain SELECT");
  return { select, table, where: filters.length > 0 ? where : undefined };
}

function cassandraReader(planned: PlannedSource): Python {
  const { table, where } = requestOf(planned);
  return call("CassandraTable", table.replaceAll('"', "").split("."), { where });
}

function oracleReader(planned: PlannedSource, { splitBy, parallel }: Source): Python {
  const { select, table, where } = requestOf(planned);
  const { columns, keys } = planned.open;
  const wanted = (splitBy ?? keys.primaryKey?.columns[0])?.toLowerCase();
  const split = columns.find(
    ({ name, kind }) => name.toLowerCase() === wanted && kind === "number",
  );
  return call("OracleTable", [table, select], {
    where,
    partition_column: split && oracleName(split.name),
    sessions: parallel,
  });
}
