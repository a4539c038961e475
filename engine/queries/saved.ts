import type { Needs, Planning } from "../plan/plan";
import { type Refusable, refusable } from "./refusable";
import { type Statement, columnsRead, readStatement } from "./statement";

export interface SavedQueries {
  /** For `makePlan`, which thereby reads the queries. */
  readonly needs: Needs;
  /** Of each query that a table of the project serves. */
  readonly statements: ReadonlyMap<string, Refusable<Statement>>;
}

export function savedQueries({ job: { project }, workspace }: Planning): SavedQueries {
  const statements = new Map<string, Refusable<Statement>>();
  const needs: Needs = async (open) => {
    const columns = new Map<string, number[]>();
    for (const [name, { sql, table }] of Object.entries(project.queries ?? {})) {
      if (table === undefined || !Object.hasOwn(project.tables, table)) continue;
      const statement = await refusable(() => readStatement(sql, project, open, workspace));
      statements.set(name, statement);
      for (const [source, read] of "refusal" in statement ? [] : columnsRead(statement)) {
        columns.set(source, [...(columns.get(source) ?? []), ...read]);
      }
    }
    return columns;
  };
  return { needs, statements };
}
