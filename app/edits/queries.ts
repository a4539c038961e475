import { aliasText } from "../model/references";
import { sameName } from "../names";
import type { SavedQuery } from "../project/query-schema";
import type { Project } from "../project/schema";
import type { QueryDesign } from "../queries/calls";
import { sourcedMentions, sourcesNamed, withReplaced } from "../queries/table-names";
import { type Token, is, nameIn, tokensOf } from "../queries/tokens";
import type { Edit } from "./edit";

/** Keeps the saved queries in step with the names that they use. */

function change(project: Project, anew: (query: SavedQuery) => SavedQuery): void {
  const entries = Object.entries(project.queries ?? {}).map(([name, query]) => [name, anew(query)]);
  if (project.queries) project.queries = Object.fromEntries(entries);
}

/** Without `to`, the table is gone and its queries wait for another. */
export function followTable(project: Project, name: string, to?: string): void {
  change(project, (query) => (query.table === name ? { sql: query.sql, table: to } : query));
}

export function queriesReading(project: Project, source: string): string[] {
  return Object.entries(project.queries ?? {})
    .filter(([, { sql }]) => sourcedMentions(project, sql).some((one) => one.source === source))
    .map(([name]) => name);
}

/** A table's name is rewritten only where it would no longer mean the source that it did `before`. */
export function followSource(
  project: Project,
  before: Pick<Project, "sources">,
  name: string,
  to: string,
): void {
  change(project, (query) => {
    const changes = new Map<readonly Token[], string>();
    for (const { path, tokens, alias, source } of sourcedMentions(before, query.sql)) {
      const meant = source === name ? to : source;
      if (sourcesNamed(project, path).join() === meant) continue;
      changes.set(tokens, aliasText(meant));
      const all = alias === undefined ? tokensOf(query.sql) : [];
      for (const [index, token] of all.entries()) {
        const qualifies =
          sameName(nameIn(token), path.at(-1)) &&
          is(all[index + 1], ".") &&
          !is(all[index - 1], ".");
        if (qualifies && token.start !== tokens[0]?.start) changes.set([token], aliasText(meant));
      }
    }
    return { ...query, sql: withReplaced(query.sql, changes) };
  });
}

/** A bare name is followed only in a query that reads nothing else. */
export function followQueryColumn(
  project: Project,
  source: string,
  column: string,
  to: string,
): void {
  change(project, (query) => {
    const mentions = sourcedMentions(project, query.sql);
    const own = mentions.filter((one) => one.source === source);
    const naming = mentions.flatMap(({ tokens }) => tokens.map(({ start }) => start));
    const tokens = own.length > 0 ? tokensOf(query.sql) : [];
    const means = (token: Token, index: number) => {
      if (
        !sameName(nameIn(token), column) ||
        naming.includes(token.start) ||
        is(tokens[index + 1], "(", ".")
      )
        return false;
      if (!is(tokens[index - 1], "."))
        return (
          own.length === mentions.length &&
          !is(tokens[index - 1], "AS") &&
          !is(tokens[index - 2], "EXTRACT")
        );
      return own.some(({ alias, path }) =>
        sameName(alias ?? path.at(-1), nameIn(tokens[index - 2])),
      );
    };
    const changes = tokens.filter(means).map((token) => [[token], aliasText(to)] as const);
    return { ...query, sql: withReplaced(query.sql, new Map(changes)) };
  });
}

/** Puts a design's tables into the project, and ties each of its queries to the one that serves it. */
export function editsOfDesign({ tables, queries }: QueryDesign): Edit[] {
  return [
    ...Object.entries(tables).map(([name, table]): Edit => ({ kind: "putTable", name, table })),
    ...queries.map(({ name, sql, table }): Edit => ({
      kind: "putQuery",
      name,
      query: { sql, table },
    })),
  ];
}
