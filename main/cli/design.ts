import { isUtf8 } from "node:buffer";
import { readFile } from "node:fs/promises";
import { tableCql } from "../../app/cql/text";
import { Failure, type Problem, certain, failureOf, messageOf } from "../../app/failure";
import { sourcesOf } from "../../app/project/connections";
import type { Project } from "../../app/project/schema";
import { userTypesIn } from "../../app/project/user-types";
import type { DesignRequest, DesignedQuery, QueryDesign } from "../../app/queries/calls";
import { queriesIn } from "../../app/queries/script";
import { sourcedMentions } from "../../app/queries/table-names";
import { writesFor } from "../../app/queries/writes";
import type { LoadedProject } from "../host/project-file";
import type { Invocation } from "./invocation";
import { findingText, tableLines } from "./report-text";
import { colours, inert, print, say, sayProblem } from "./terminal";

export interface DesignOptions {
  readonly query?: string;
  readonly file?: string;
  readonly bucket?: boolean;
  readonly json?: boolean;
}

const { bold, dim, red } = colours;

export async function designCommand(
  invocation: Invocation,
  loaded: LoadedProject,
  options: DesignOptions,
): Promise<number> {
  const { project } = loaded;
  const queries = await queriesAsked(project, options);
  const lone = options.query !== undefined && queries.length === 1;
  const design = await invocation.ask(
    loaded,
    "designQueries",
    { queries, fresh: lone, bucket: options.bucket },
    connectionsFor(project, queries),
  );

  const [first] = design.queries;
  if (lone && first?.refusal) throw failureOf(withWaysListed(first.refusal));
  const tables = { ...project.tables, ...design.tables };
  if (options.json) {
    const saved = design.queries.map(({ name, sql, table }) => [name, { sql, table }]);
    const all = { tables: design.tables, queries: Object.fromEntries(saved) };
    await print(JSON.stringify(lone ? tables[certain(first?.table, "the table")] : all, null, 2));
    sayRemarks(design, options);
  } else {
    await print(designText({ ...project, tables }, design, options));
  }
  return design.queries.some(({ refusal }) => refusal) ? 2 : 0;
}

/** Those of the queries' sources, and of each table that might be shared with a query. */
function connectionsFor(project: Project, queries: DesignRequest["queries"]): string[] {
  const read = queries.flatMap(({ sql }) =>
    sourcedMentions(project, sql).map(({ source }) => source),
  );
  const related = Object.values(project.tables)
    .map(sourcesOf)
    .filter((own) => own.some((source) => read.includes(source)));
  return [...read, ...related.flat()].flatMap((name) => project.sources[name]?.connection ?? []);
}

async function queriesAsked(
  project: Project,
  { query, file }: DesignOptions,
): Promise<DesignRequest["queries"]> {
  const saved = project.queries ?? {};
  const script = file === undefined ? query : await scriptIn(file);
  const queries =
    script === undefined
      ? Object.entries(saved).map(([name, one]) => ({ name, ...one }))
      : queriesIn(script, Object.keys(saved));
  if (queries.length > 0) return queries;
  const message =
    script === undefined
      ? "The project has no saved queries."
      : "There is no query in what was given.";
  throw new Failure("usage", message, { hint: "Give one with --query, or several with --file." });
}

/** A constant in another encoding would become a filter that no row passes. */
async function scriptIn(file: string): Promise<string> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw new Failure("not-found", `The file of queries cannot be read: ${messageOf(error)}`);
  });
  if (isUtf8(bytes)) return bytes.toString();
  throw new Failure("input", `${file} is not UTF-8 text.`, { hint: "Save it as UTF-8 first." });
}

/** What the JSON has no place for. */
function sayRemarks({ queries, checks }: QueryDesign, options: DesignOptions): void {
  for (const line of queries.flatMap((query) => remarksOn(query, options))) say(line);
  for (const [name, { findings }] of Object.entries(checks)) {
    for (const finding of findings) say(`${name}: ${findingText(finding)}`);
  }
  for (const { name, refusal } of queries) {
    if (refusal) sayProblem({ ...withWaysListed(refusal), place: `queries.${name}` });
  }
}

function remarksOn({ misfit, notes, bucket }: DesignedQuery, options: DesignOptions): string[] {
  const proposal =
    bucket && `${bucket} ${options.bucket ? "The table has it." : "Add --bucket to take it."}`;
  return [misfit, ...notes, proposal].filter((line) => line !== undefined);
}

function withWaysListed(refusal: Problem): Problem {
  return { ...refusal, hint: refusal.hint && `- ${refusal.hint.replaceAll("\n", "\n  - ")}` };
}

const indented = (text: string) =>
  text.split(/\r?\n/).map((line) => `  ${inert(line.replaceAll("\t", "  "))}`);

function queryLines(query: DesignedQuery, options: DesignOptions): string[] {
  const { name, sql, table, refusal, reasons, cql = "", duties } = query;
  const head = [bold(inert(`${name}: ${table ?? "no table"}`)), ...indented(sql).map(dim), ""];
  const remarks = remarksOn(query, options).flatMap(indented);
  if (refusal) {
    const waysOut = `  ${withWaysListed(refusal).hint ?? ""}`.split("\n").map(inert);
    return [...head, ...remarks, ...indented(refusal.message).map(red), ...waysOut];
  }
  const width = Math.max(...reasons.map(({ column }) => column.length));
  const why = reasons.map(
    ({ column, role, reason }) => `${role.padEnd(10)}  ${column.padEnd(width)}  ${reason}`,
  );
  return [...head, ...why.flatMap(indented), "", ...[cql, ...duties].flatMap(indented), ...remarks];
}

function designText(
  project: Project,
  { queries, tables, checks }: QueryDesign,
  options: DesignOptions,
): string {
  const sources = new Set(
    queries.flatMap(({ table }) => (table ? sourcesOf(certain(project.tables[table], table)) : [])),
  );
  const blocks = [
    ...queries.map((query) => queryLines(query, options)),
    ...Object.entries(tables).map(([name, table]) => [
      ...tableLines(name, certain(checks[name], name)),
      "",
      ...indented(tableCql(project.target.keyspace, name, table, userTypesIn(project))),
    ]),
    ...[...sources].map((source) => [
      bold(inert(`When a row of ${source} changes`)),
      ...writesFor(project, source).flatMap(({ table, duty }) => indented(`${table}: ${duty}`)),
    ]),
  ];
  return blocks.map((lines) => lines.join("\n")).join("\n\n");
}
