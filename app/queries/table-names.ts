import { Failure } from "../failure";
import { nameOfLocator } from "../model/naming";
import { named, splitTableName, sameName } from "../names";
import type { Project } from "../project/schema";
import { listed } from "../words";
import { type Piece, type Token, clausesOf, flattened, is, nameIn, piecesOf } from "./tokens";

type Sources = Pick<Project, "sources">;

/** A table as the FROM clause of a query names it. */
export interface Mention {
  /** `["HR", "EMPLOYEES"]`, or only the last. */
  readonly path: readonly string[];
  readonly alias?: string;
  readonly tokens: readonly Token[];
}

const AFTER_TABLE =
  "ON USING JOIN INNER LEFT RIGHT FULL CROSS NATURAL SEMI ANTI ASOF POSITIONAL FOR".split(" ");

/** The table at the start of some pieces, unless a subquery or a function stands there. */
export function mentionAt(pieces: readonly Piece[]): Mention | undefined {
  let end = 1;
  while (is(pieces[end], ".")) end += 2;
  const tokens = flattened(pieces.slice(0, end));
  const path = tokens.flatMap((token) => nameIn(token) ?? []);
  if (nameIn(pieces[0]) === undefined || pieces[end]?.kind === "group") return undefined;
  const next = pieces[is(pieces[end], "AS") ? end + 1 : end];
  return { path, tokens, alias: is(next, ...AFTER_TABLE) ? undefined : nameIn(next) };
}

/** Every table that a query reads, in its subqueries too. */
function mentionsIn(sql: string): Mention[] {
  const within = (pieces: readonly Piece[]): Mention[] => [
    ...clausesOf(pieces)
      .filter(({ keyword }) => keyword === "FROM")
      .flatMap(({ body }) =>
        body.flatMap((_, index) =>
          index === 0 || is(body[index - 1], ",", "JOIN")
            ? (mentionAt(body.slice(index)) ?? [])
            : [],
        ),
      ),
    ...pieces.flatMap((piece) => (piece.kind === "group" ? within(piece.pieces) : [])),
  ];
  return within(piecesOf(sql));
}

/** The sources that a name can mean: by their own names first, and then by what they read. */
export function sourcesNamed({ sources }: Sources, path: readonly string[]): string[] {
  const [table = "", schema, ...further] = [...path].reverse();
  const own = schema === undefined ? named(Object.keys(sources), table, String) : [];
  if (own.length > 0 || further.length > 0) return own;
  const behind = Object.entries(sources).flatMap(([name, source]) => {
    const parts = source.table === undefined ? undefined : splitTableName(source.table);
    const fits = schema === undefined || (parts && sameName(parts.schema?.text ?? schema, schema));
    return fits ? [{ name, table: parts?.table.text ?? nameOfLocator(source) }] : [];
  });
  return named(behind, table, (one) => one.table).map(({ name }) => name);
}

/** The one source that a table's name in a query means. */
export function sourceNamed(project: Sources, path: readonly string[]): string {
  const [source, ...others] = sourcesNamed(project, path);
  const written = path.join(".");
  if (source === undefined) {
    const known = Object.entries(project.sources).map(([name, { table }]) =>
      table ? `${name} (${table})` : name,
    );
    throw new Failure("expression", `The project has no source for the table ${written}.`, {
      hint:
        known.length > 0
          ? `Add it, or name one of: ${listed(known)}.`
          : "Add it as a source first.",
    });
  }
  if (others.length > 0) {
    throw new Failure("expression", `${written} could mean ${[source, ...others].join(" or ")}.`, {
      hint: "Write the name of the source that you mean.",
    });
  }
  return source;
}

/** The tables of a query that are sources. A query that cannot be read has none. */
export function sourcedMentions(project: Sources, sql: string): (Mention & { source: string })[] {
  try {
    return mentionsIn(sql).flatMap((mention) => {
      const [source, other] = sourcesNamed(project, mention.path);
      return source !== undefined && other === undefined ? [{ ...mention, source }] : [];
    });
  } catch (error) {
    if (error instanceof Failure) return [];
    throw error;
  }
}

/** Replaces some tokens of a text, and keeps its comments and spacing. */
export function withReplaced(sql: string, changes: ReadonlyMap<readonly Token[], string>): string {
  const spans = [...changes].map(([tokens, text]) => ({
    from: Math.min(...tokens.map(({ start }) => start)),
    to: Math.max(...tokens.map((token) => token.start + token.text.length)),
    text,
  }));
  return spans
    .sort((a, b) => b.from - a.from)
    .reduce((whole, { from, to, text }) => whole.slice(0, from) + text + whole.slice(to), sql);
}

export function quotedName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The query with each table called by the name of its source, and the sources that it reads. */
export function overSources(project: Sources, sql: string): { sql: string; sources: string[] } {
  const mentions = sourcedMentions(project, sql);
  const changes = mentions.map(({ tokens, path, alias, source }) => {
    const known = alias === undefined ? ` AS ${quotedName(path.at(-1) ?? source)}` : "";
    return [tokens, quotedName(source) + known] as const;
  });
  const sources = [...new Set(mentions.map(({ source }) => source))];
  return { sql: withReplaced(sql, new Map(changes)), sources };
}
