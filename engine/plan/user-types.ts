import { Failure, at } from "../../app/failure";
import { placeOf } from "../../app/project/faults";
import type { DeclaredType } from "../../app/project/schema";
import { typeFaults } from "../../app/project/type-rules";
import { unknownTypes, userTypesIn } from "../../app/project/user-types";
import { CQL_TYPES } from "../../app/cql/types";
import { listed } from "../../app/words";
import { clusterOf, doing } from "../cassandra/cluster";
import { keyspaceTypes } from "../cassandra/live-schema";
import type { Access } from "../run";

type Types = Record<string, DeclaredType>;

/** The user types that a project's tables can use. Only one that it lacks is asked of the target. */
export async function userTypesFor(run: Access): Promise<Types> {
  const { project } = run.job;
  const lacking = (types: Types) =>
    Object.entries(project.tables).flatMap(([table, { columns }]) =>
      columns.flatMap((column, index) =>
        unknownTypes([column], types).map((name) => ({
          name,
          place: `tables.${table}.columns[${index}]`,
        })),
      ),
    )[0];
  const own = userTypesIn(project);
  const wanted = lacking(own);
  if (!wanted) return own;

  const { connection, keyspace } = project.target;
  const unknown = (name: string) =>
    `"${name}" is not one of CQL's types, or of the project's "types"`;
  if (run.connector) {
    throw new Failure("project", `${unknown(wanted.name)}.`, {
      place: wanted.place,
      hint: "Declare it.",
    });
  }
  const live = await at(`connections.${connection}`, () => clusterOf(connection, run))
    .then((cluster) =>
      doing("target", "Reading the target's types", () => keyspaceTypes(cluster, keyspace)),
    )
    .catch((error: unknown) => {
      if (!(error instanceof Failure) || run.signal.aborted) throw error;
      const { code, message, hint } = error.problem;
      const why = `${unknown(wanted.name)}, and the keyspace cannot be asked for it. ${message}`;
      throw new Failure(code, why, { place: wanted.place, hint });
    });

  const types = { ...live, ...own };
  for (const { path, message } of typeFaults(project, types)) {
    throw new Failure("project", `A type of ${keyspace} does not suit: ${message}.`, {
      place: placeOf(path),
    });
  }
  const missing = lacking(types);
  if (!missing) return types;
  const known = listed([...Object.keys(types).sort(), ...CQL_TYPES], 60);
  throw new Failure("project", `${unknown(missing.name)}, or of the keyspace ${keyspace}.`, {
    place: missing.place,
    hint: `Declare it, or choose among: ${known}.`,
  });
}
