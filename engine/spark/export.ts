import { userTypesOf } from "../../app/cql/layout";
import { createType, schemaText } from "../../app/cql/text";
import { connectionOf, secretVariable, usedConnections } from "../../app/project/connections";
import { needsSecret } from "../../app/project/logins";
import type { SparkExport } from "../../app/spark/calls";
import { type Planning, makePlan } from "../plan/plan";
import { call, pythonText, tuple } from "./python";
import { Refusals } from "./refusals";
import { runtimeText } from "./runtime";
import { vetSettings } from "./settings";
import { connectionWritten, sourceWritten } from "./sources";
import { TableWriter } from "./tables";

const PACKAGES = {
  cassandra: "com.datastax.spark:spark-cassandra-connector-assembly_2.12:3.5.1",
  oracle: "com.oracle.database.jdbc:ojdbc8:21.11.0.0",
  azure: "org.apache.hadoop:hadoop-azure:3.3.4",
  avro: "org.apache.spark:spark-avro_2.12:3.5.10",
};

const HEADING = `"""
A PySpark 3.5 job that Widerow wrote from a project. It checks, loads and verifies as
"widerow migrate" does, prints the same report, and ends with the same exit status.

The project's own plan is PLAN, at the end of this file. All before it is the same in every job.
For the options, run it with --help.
"""`;

/** Writes the job for a project, from the plan of a local run. It reads no row. */
export async function exportToSpark(
  planning: Planning,
  notices: readonly string[],
): Promise<SparkExport> {
  const { project } = planning.job;
  const { keyspace, replication, connection: target } = project.target;
  const refusals = new Refusals();
  vetSettings(project, refusals);
  if (refusals.found.length > 0) return { refusals: refusals.found };

  const plan = await makePlan(planning);
  if (Object.keys(project.queries ?? {}).length > 0) {
    planning.notice("The Spark job does not prove the project's saved queries.");
  }
  const ofTheRun = [...notices];
  const names = usedConnections(project);
  const used = names.map((name) => connectionOf(project, name));
  const connections = [];
  for (const name of names)
    connections.push([name, await connectionWritten(name, planning)] as const);
  const sources = [];
  for (const source of plan.sources)
    sources.push({ name: source.name, ...(await sourceWritten(source, planning, refusals)) });
  const written = call("Plan", [], {
    name: project.name,
    connections: Object.fromEntries(connections),
    sources: Object.fromEntries(sources.map(({ name, written }) => [name, written])),
    target,
    keyspace,
    replication,
    types: userTypesOf(plan.tables.flatMap(({ layout }) => layout.columns)).map((type) =>
      call("UserType", [
        type.name,
        type.fields.map(({ name, cql }) => tuple(name, cql)),
        createType(keyspace, type),
      ]),
    ),
    tables: plan.tables.map((table) => new TableWriter(table, plan, refusals).written(keyspace)),
    notices: ofTheRun,
  });
  const users = [
    ...new Set(used.flatMap((one) => (one.kind === "hdfs" && one.user ? [one.user] : []))),
  ];
  if (users.length > 1) refusals.add("connections", "HDFS as several users");
  if (refusals.found.length > 0) return { refusals: refusals.found };

  const needs = [
    "cassandra",
    ...used.map(({ kind }) => kind),
    ...sources.map(({ format }) => format),
  ];
  const ending = `PLAN = ${pythonText(written)}\n\nif __name__ == "__main__":\n    raise SystemExit(main(PLAN))\n`;
  const job = {
    python: `${HEADING}\n\n${runtimeText()}\n\n\n# ${"-".repeat(98)}\n# The project.\n\n${ending}`,
    schema: schemaText(project),
    packages: Object.entries(PACKAGES).flatMap(([need, name]) =>
      needs.includes(need) ? [name] : [],
    ),
    secrets: names.filter((name) => needsSecret(connectionOf(project, name))).map(secretVariable),
    hadoopUser: users[0],
    notices: [...notices],
  };
  return { job, refusals: [] };
}
