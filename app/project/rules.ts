import { UNACCEPTABLE } from "../findings";
import { splitTableName } from "../names";
import { holdsSas } from "./azure-address";
import { holdsFiles, isCassandra } from "./connections";
import { type Faults, type Path, repeats, unknown } from "./faults";
import { FILE_FIELDS } from "./file-settings";
import { secretParts } from "./logins";
import { joinFaults, nestFaults } from "./nest-rules";
import { isNested } from "./nests";
import { readSelect } from "./oracle-select";
import type { Connection, Project, Source, Table } from "./schema";
import { preserveFaults, typeFaults } from "./type-rules";

const HBASE_TABLE = /^([\p{L}\d_]+:)?[\p{L}\d_][\p{L}\d_.-]*$/u;

/** What is wrong between the parts of a project whose every part is well formed. */
export function* faultsOf(project: Project): Faults {
  const variables = Object.entries(project.connections).flatMap(([name, connection]) =>
    secretParts(name, connection).map((part) => part.variable),
  );
  yield* repeats(variables, () => ["connections"], "would hold the password of two connections");
  for (const [name, source] of Object.entries(project.sources)) {
    yield* sourceFaults(project, source, ["sources", name]);
  }
  yield* targetFaults(project);
  for (const [name, table] of Object.entries(project.tables)) {
    yield* inputFaults(project, table, ["tables", name]);
    yield* columnFaults(table, ["tables", name]);
  }
  yield* nestFaults(project);
  yield* typeFaults(project);
  yield* preserveFaults(project);
}

function own<T>(record: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

function* sourceFaults(project: Project, source: Source, path: Path): Faults {
  const known = Object.keys(project.connections);
  yield* unknown(source.connection, known, "connections", [...path, "connection"]);
  const connection = own(project.connections, source.connection);
  if (!connection) return;
  const kind = `a connection of kind "${connection.kind}"`;
  const needed = holdsFiles(connection) ? "path" : "table";
  if ((source[needed] ?? source.query) === undefined) {
    yield { path, message: `needs a "${needed}" on ${kind}` };
  }
  for (const field of foreignFields(connection)) {
    if (source[field] !== undefined) {
      yield { path: [...path, field], message: `does not apply to ${kind}` };
    }
  }
  yield* locatorFaults(source, connection, path);
  const names = source.columns?.map((column) => column.name) ?? [];
  yield* repeats(names, (index) => [...path, "columns", index, "name"], "is listed twice");
}

/** The fields of a source that belong to other kinds of connection. */
function foreignFields(connection: Connection): (keyof Source)[] {
  return [
    ...(holdsFiles(connection) ? (["table"] as const) : FILE_FIELDS),
    ...(connection.kind === "oracle" ? [] : (["query", "parallel", "splitBy"] as const)),
    ...(connection.kind === "hbase" ? [] : (["cells"] as const)),
  ];
}

function* locatorFaults(source: Source, { kind }: Connection, path: Path): Faults {
  const fault = (field: keyof Source, message: string) => ({ path: [...path, field], message });
  const { table, query } = source;
  if (table !== undefined && kind === "hbase" && !HBASE_TABLE.test(table)) {
    yield fault("table", "must have the form table or namespace:table");
  } else if (table !== undefined && kind !== "hbase" && !splitTableName(table)) {
    yield fault("table", "must have the form schema.table");
  }
  if (query !== undefined) {
    const refusal = table === undefined ? readSelect(query).refusal : 'takes the place of "table"';
    if (refusal) yield fault("query", refusal);
    if ((source.parallel ?? 1) > 1) {
      yield fault("parallel", "needs a table: a query might give each session other rows");
    }
  }
  if (kind === "azure" && holdsSas(source.path ?? "")) {
    yield fault("path", "must not hold a SAS: a project file never holds a secret");
  }
}

function* targetFaults({ target, connections }: Project): Faults {
  const path = ["target", "connection"];
  yield* unknown(target.connection, Object.keys(connections), "connections", path);
  const connection = own(connections, target.connection);
  if (connection && !isCassandra(connection)) {
    yield { path, message: `must be of kind "cassandra" or "local", not "${connection.kind}"` };
  }
  if (target.replication && Object.keys(target.replication).length < 2) {
    yield { path: ["target", "replication"], message: "must give a number of replicas" };
  }
}

function* inputFaults(project: Project, table: Table, path: Path): Faults {
  const known = Object.keys(project.sources);
  yield* unknown(table.from, known, "sources", [...path, "from"]);
  yield* joinFaults(table.from, table.joins, known, path);
  const from = own(project.sources, table.from);
  if (table.duplicates && !table.duplicates.by && (from?.table ?? from?.query)) {
    const message = 'needs "by": only a file has an order of its own';
    yield { path: [...path, "duplicates"], message };
  }
  for (const [index, code] of table.accept.entries()) {
    const cure = UNACCEPTABLE[code];
    if (cure) {
      yield { path: [...path, "accept", index], message: `${code} cannot be accepted: ${cure}` };
    }
  }
}

function* columnFaults(table: Table, path: Path): Faults {
  const names = table.columns.map((column) => column.name);
  yield* repeats(names, (index) => [...path, "columns", index, "name"], "is listed twice");

  const key = [...table.partitionKey, ...table.clustering.map((part) => part.column)];
  const keyPath = (index: number): Path =>
    index < table.partitionKey.length
      ? [...path, "partitionKey", index]
      : [...path, "clustering", index - table.partitionKey.length];
  for (const [index, name] of key.entries()) {
    yield* unknown(name, names, "table's columns", keyPath(index));
  }
  yield* repeats(key, keyPath, "is in the key twice");

  for (const [index, column] of table.columns.entries()) {
    const here = [...path, "columns", index];
    const inKey = key.includes(column.name);
    if (inKey && isNested(column)) {
      yield { path: here, message: "a nested column cannot be part of a key" };
    } else if (inKey && !isNested(column) && column.type === "duration") {
      yield { path: here, message: "a duration cannot be part of a key" };
    }
    if (column.static && inKey) {
      yield { path: here, message: "a key column cannot be static" };
    } else if (column.static && table.clustering.length === 0) {
      yield { path: here, message: "a static column needs a table with clustering columns" };
    }
  }
  if (table.keepParents && !table.columns.some((column) => column.static)) {
    const message = "needs a static column: a partition without rows holds nothing else";
    yield { path: [...path, "keepParents"], message };
  }
}
