import { type UserType, userTypesOf } from "../../app/cql/layout";
import { Failure } from "../../app/failure";
import { listed } from "../../app/words";
import type { PlannedTable } from "../plan/plan";
import type { Cluster } from "./cluster";
import { typeMisfit } from "./fit";
import { liveColumnTypes, liveStructure, liveTypes } from "./live-schema";

export interface TypeChanges {
  /** Each before the types that it uses. */
  readonly drop: readonly string[];
  /** Each after the types that it uses. */
  readonly create: readonly UserType[];
}

function typeNamesIn(type: string): string[] {
  const structure = liveStructure(type);
  return userTypesOf(structure ? [{ structure }] : []).map(({ name }) => name);
}

/**
 * Compares the user-defined types of some tables with the keyspace's. One that does not fit is made
 * anew, but only if every table that holds it is to be recreated.
 */
export async function typeChanges(
  cluster: Cluster,
  keyspace: string,
  tables: readonly PlannedTable[],
  recreated: (table: string) => boolean,
): Promise<TypeChanges> {
  const wanted = userTypesOf(tables.flatMap(({ layout }) => layout.columns));
  if (wanted.length === 0) return { drop: [], create: [] };
  const live = await liveTypes(cluster, keyspace);
  const holding = (name: string): string[] => [
    ...[...live]
      .filter(([, fields]) => fields.some(({ type }) => typeNamesIn(type).includes(name)))
      .flatMap(([outer]) => holding(outer)),
    name,
  ];

  const drop = new Set<string>();
  for (const type of wanted) {
    const fields = live.get(type.name);
    const difference = fields && typeMisfit(type, fields);
    if (!difference) continue;
    const doomed = holding(type.name);
    const planned = tables
      .filter(({ layout }) => userTypesOf(layout.columns).some(({ name }) => name === type.name))
      .map(({ name }) => name);
    const holders = (await liveColumnTypes(cluster, keyspace))
      .filter((column) => typeNamesIn(column.type).some((word) => doomed.includes(word)))
      .map(({ table }) => table);
    const kept = [...new Set(holders)].filter((table) => !recreated(table));
    const foreign = doomed.filter((name) => !wanted.some((own) => own.name === name));
    if (kept.length + foreign.length > 0 || !planned.some(recreated)) {
      const users = [...kept, ...foreign];
      const message = `The type ${keyspace}.${type.name} exists and does not fit: ${difference}.`;
      const hint = `Widerow alters no type. Give the project's type those fields or another name, or recreate ${
        users.length > 0 ? `all that uses it: ${listed(users)}` : listed(planned)
      }.`;
      throw new Failure("schema", message, { place: `tables.${planned[0]}`, hint });
    }
    for (const name of doomed) drop.add(name);
  }
  return {
    drop: [...drop],
    create: wanted.filter(({ name }) => !live.has(name) || drop.has(name)),
  };
}
