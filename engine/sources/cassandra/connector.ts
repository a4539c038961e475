import { isCqlType } from "../../../app/cql/types";
import { Failure, certain } from "../../../app/failure";
import { type NamePart, named, splitTableName } from "../../../app/names";
import { listed } from "../../../app/words";
import { type Cluster, doing } from "../../cassandra/cluster";
import { keyspacesOf, liveTable, tablesOf } from "../../cassandra/live-schema";
import { scan } from "../../cassandra/scan";
import { showBytes } from "../../values/codecs";
import { type Connector, KIND_OF_CQL, type OpenSource, type SourceColumn } from "../source";

export function cassandraConnector(cluster: Cluster): Connector {
  return {
    open: ({ table }) =>
      doing("source", `Describing ${table}`, () => open(cluster, certain(table, "the table"))),
  };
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

  return {
    columns: live.columns.map(({ name, type }): SourceColumn => {
      return {
        name,
        type,
        kind: isCqlType(type) ? KIND_OF_CQL[type] : "unsupported",
        binary: true,
      };
    }),
    keys: { primaryKey: { columns: namesOf("partition", "clustering"), enforced: true } },
    files: [],
    readAs: `${keyspace}.${table} by token range, at LOCAL_QUORUM`,
    read(columns, sink) {
      const types = columns.map(({ type }) => type).filter(isCqlType);
      const request = { keyspace, table, partitionKey: namesOf("partition"), columns };
      return doing("source", `Reading ${keyspace}.${table}`, () =>
        scan(cluster, request, (rows, fraction) => {
          for (const row of rows) sink.row(types.map((type, i) => showBytes(type, row[i] ?? null)));
          sink.advance(fraction);
        }),
      );
    },
  };
}
