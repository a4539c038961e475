import { isCqlType } from "../../../app/cql/types";
import type { Entry } from "../../../app/design";
import { Failure, certain } from "../../../app/failure";
import { type NamePart, named, splitTableName } from "../../../app/names";
import { listed, plural } from "../../../app/words";
import { tellsTimes } from "../../cassandra/cell-times";
import { type Cluster, doing, nodesByDataCenter } from "../../cassandra/cluster";
import { keyspaceTypes, keyspacesOf, liveTable, tablesOf } from "../../cassandra/live-schema";
import { scan, scanText } from "../../cassandra/scan";
import type { Browser, OpenSource } from "../source";
import { selectionOf, sourceColumn, timeColumnsOf } from "./columns";
import { cassandraConditions } from "./pushdown";

export function cassandraConnector(cluster: Cluster): Browser {
  return {
    open: ({ table }) =>
      doing("source", `Describing ${table}`, () => open(cluster, certain(table, "the table"))),
    browse: (folder) =>
      doing("source", "Listing Cassandra's tables", () => browse(cluster, folder)),
    identify: () => doing("source", "Asking Cassandra for its version", () => identify(cluster)),
  };
}

const OWN_KEYSPACE = /^system(_(auth|schema|distributed|traces|views|virtual_schema))?$/;

function locatorPart(name: string): string {
  return /^[a-z][a-z0-9_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

async function browse(cluster: Cluster, [keyspace]: readonly string[]): Promise<Entry[]> {
  if (keyspace === undefined) {
    const names = [...(await keyspacesOf(cluster)).keys()].filter(
      (name) => !OWN_KEYSPACE.test(name),
    );
    return names.sort().map((name) => ({ name, kind: "folder" }));
  }
  return (await tablesOf(cluster, keyspace)).sort().map((name) => ({
    name,
    kind: "table",
    locator: `${locatorPart(keyspace)}.${locatorPart(name)}`,
  }));
}

async function identify(cluster: Cluster): Promise<string> {
  const local = (
    await cluster.query("SELECT cluster_name, release_version FROM system.local")
  ).first();
  const centres = [...nodesByDataCenter(cluster.client)].map(
    ([name, nodes]) => `${plural(nodes, "node")} in ${name}`,
  );
  return `Cassandra ${local.release_version}, cluster "${local.cluster_name}", with ${listed(centres)}`;
}

/** CQL folds a name to lower case unless it is quoted. */
function find({ text, quoted }: NamePart, known: readonly string[], what: string): string {
  const folded = quoted ? text : text.toLowerCase();
  const [only, other] = known.includes(folded) || quoted ? [folded] : named(known, text, String);
  if (only !== undefined && !other && known.includes(only)) return only;
  throw new Failure("not-found", `Cassandra has no ${what}${text}.`, {
    hint: known.length > 0 ? `There are: ${listed([...known].sort())}.` : undefined,
  });
}

async function open(cluster: Cluster, written: string): Promise<OpenSource> {
  const name = certain(splitTableName(written), "a table name");
  if (!name.schema) {
    throw new Failure("project", `The table ${written} needs its keyspace, as in keyspace.table.`);
  }
  const keyspace = find(name.schema, [...(await keyspacesOf(cluster)).keys()], "keyspace ");
  const table = find(name.table, await tablesOf(cluster, keyspace), `table ${keyspace}.`);
  const live = certain(await liveTable(cluster, keyspace, table), `${keyspace}.${table}`);
  const namesOf = (...roles: string[]) =>
    live.columns.filter(({ role }) => roles.includes(role)).map((column) => column.name);
  const whole = { keyspace, table, partitionKey: namesOf("partition") };

  const nested = live.columns.some(({ type }) => !isCqlType(type));
  const types = nested ? await keyspaceTypes(cluster, keyspace) : {};
  const all = live.columns.map((column) => sourceColumn(column, types));
  const timed = (role: string) =>
    all
      .filter(({ name, kind }) => namesOf(role).includes(name) && kind !== "unsupported")
      .filter(({ structure }) => tellsTimes(cluster, structure))
      .flatMap((column) => timeColumnsOf(column, role === "static"));

  return {
    columns: all,
    cellTimes: [...timed("static"), ...timed("regular")],
    keys: { primaryKey: { columns: namesOf("partition", "clustering"), enforced: true } },
    layout: {
      partitionKey: whole.partitionKey,
      descending: live.columns.flatMap(({ name, descending }) => (descending ? [name] : [])),
      statics: namesOf("static"),
    },
    files: [],
    readAs: `${keyspace}.${table} at LOCAL_QUORUM`,
    request(wanted, filters) {
      const { columns } = selectionOf(wanted, all);
      const { conditions, refusals } = cassandraConditions(live.columns, filters);
      return { text: scanText({ ...whole, columns, conditions }), refusals };
    },
    read(wanted, sink, filters = []) {
      const { columns, textsOf } = selectionOf(wanted, all);
      const { conditions } = cassandraConditions(live.columns, filters);
      const request = { ...whole, columns, conditions };
      return doing("source", `Reading ${keyspace}.${table}`, () =>
        scan(cluster, request, (rows, fraction) => {
          const now = Date.now();
          for (const row of rows) sink.row(textsOf(row, now));
          sink.advance(fraction);
        }),
      );
    },
  };
}
