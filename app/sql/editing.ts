import type { Completion, Span } from "../console/editing";
import type { Description } from "../design";
import { aliasText } from "../model/references";
import type { Project } from "../project/schema";
import { sourcedMentions } from "../queries/table-names";
import { type Token, is, nameIn, tokensOf } from "../queries/tokens";

const endOf = ({ start, text }: Token) => start + text.length;

/** Where each statement of a script is, with its semicolon and without the comments before it. */
export function statementSpans(script: string): Span[] {
  const spans: Span[] = [];
  let open: Span | undefined;
  for (const token of tokensOf(script)) {
    const closes = is(token, ";");
    if (open || !closes) open = { start: open?.start ?? token.start, end: endOf(token) };
    if (open && closes) spans.push(open);
    if (closes) open = undefined;
  }
  return open ? [...spans, open] : spans;
}

export function isGrouped(sql: string): boolean {
  return tokensOf(sql).some((token, index, all) => is(token, "GROUP") && is(all[index + 1], "BY"));
}

const KEYWORDS =
  `SELECT DISTINCT FROM WHERE JOIN LEFT ON USING AS AND OR NOT IN IS NULL BETWEEN LIKE
  CASE WHEN THEN ELSE END GROUP BY HAVING ORDER ASC DESC LIMIT WITH UNION ALL OVER PARTITION`.split(
    /\s+/,
  );
const FUNCTIONS = `count sum avg min max median round coalesce date_trunc make_date year month day
  hour strptime lower upper length`.split(/\s+/);

/** Sources after FROM and JOIN, a source's columns after its dot, and otherwise all that is in reach. */
export function sqlCompletions(
  script: string,
  offset: number,
  project: Pick<Project, "sources">,
  descriptions: ReadonlyMap<string, Description>,
): Completion[] {
  const around = statementSpans(script).findLast(({ start }) => start <= offset);
  const statement = script.slice(around?.start, Math.max(offset, around?.end ?? 0));
  const before = tokensOf(script.slice(around?.start, offset).replace(/[\w$#]+$/, ""));
  if (is(before.at(-1), "FROM", "JOIN")) {
    return Object.keys(project.sources).map((label) => ({
      label,
      kind: "table",
      insert: aliasText(label),
    }));
  }

  const owner = is(before.at(-1), ".") ? nameIn(before.at(-2))?.toLowerCase() : undefined;
  const columns = sourcedMentions(project, statement)
    .filter(({ alias, path }) => !owner || (alias ?? path.at(-1))?.toLowerCase() === owner)
    .flatMap(({ source }) =>
      (descriptions.get(source)?.columns ?? []).map(({ name, type }): Completion => ({
        label: name,
        kind: "column",
        insert: aliasText(name),
        detail: `${type}, of ${source}`,
      })),
    );
  if (owner) return columns;
  return [
    ...columns,
    ...FUNCTIONS.map((label) => ({ label, kind: "function" as const })),
    ...KEYWORDS.map((label) => ({ label, kind: "keyword" as const })),
  ];
}
