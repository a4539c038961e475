import type { Entry, Relation } from "../../../app/design";
import { contentsOf, firstColumn, locatorOf } from "./dictionary";
import { oracleCause } from "./errors";
import type { Session, TextRow } from "./session";

const UNKNOWN_COLUMN = /^ORA-00904/;

/** The schemas in which the account can read something. */
async function schemasOf(session: Session): Promise<string[]> {
  const among = (condition: string) =>
    session.query(
      `SELECT username FROM all_users WHERE ${condition}
       AND username IN (SELECT owner FROM all_tables UNION SELECT owner FROM all_views)`,
    );
  const rows = await among("oracle_maintained = 'N'").catch((error: unknown) => {
    // Not every release marks its own schemas.
    if (!UNKNOWN_COLUMN.test(oracleCause(error))) throw error;
    return among("username NOT IN ('SYS', 'SYSTEM')");
  });
  return firstColumn(rows).sort();
}

export async function browse(session: Session, [owner]: readonly string[]): Promise<Entry[]> {
  if (owner === undefined)
    return (await schemasOf(session)).map((name) => ({ name, kind: "folder" }));
  const { tables, views } = await contentsOf(session, owner);
  const entries = (names: readonly string[], kind: Entry["kind"]) =>
    names.map((name) => ({ name, kind, locator: locatorOf({ owner, table: name }) }));
  return [...entries(tables, "table"), ...entries(views, "view")];
}

export async function relationsIn(session: Session, owner: string): Promise<Relation[]> {
  const rows = await session.query(
    `SELECT c.constraint_name, c.table_name, k.column_name, r.owner, r.table_name, r.column_name
     FROM all_constraints c
     JOIN all_cons_columns k ON k.owner = c.owner AND k.constraint_name = c.constraint_name
       AND k.table_name = c.table_name
     JOIN all_cons_columns r ON r.owner = c.r_owner
       AND r.constraint_name = c.r_constraint_name AND r.position = k.position
     WHERE c.owner = :owner AND c.constraint_type = 'R' AND c.table_name NOT LIKE 'BIN$%'
     ORDER BY c.table_name, c.constraint_name, k.position`,
    { owner },
  );
  const relations = new Map<string, Relation>();
  const texts = (row: TextRow) => row.map((value) => value ?? "");
  for (const row of rows) {
    const [name, table = "", column = "", parentOwner = "", parent = "", reference = ""] =
      texts(row);
    const key = JSON.stringify([table, name]);
    const relation = relations.get(key) ?? {
      table: locatorOf({ owner, table }),
      columns: [],
      parent: locatorOf({ owner: parentOwner, table: parent }),
      references: [],
    };
    relation.columns.push(column);
    relation.references.push(reference);
    relations.set(key, relation);
  }
  return [...relations.values()];
}
