import { Failure, certain } from "../../app/failure";
import type { Project } from "../../app/project/schema";
import { inDuckDb } from "../../app/queries/oracle";
import { overSources } from "../../app/queries/table-names";
import { type Piece, is, piecesOf, textOf } from "../../app/queries/tokens";
import { listed, plural } from "../../app/words";
import type { Sample, Shelf } from "../design/samples";
import { type DuckSelect, readTree } from "../expressions/duckdb-tree";
import { literal, tried } from "../workspace/sql";
import { SqlFailure, type Workspace } from "../workspace/workspace";
import { type Result, keepResult } from "./result";
import { createViews } from "./views";

export interface Selection extends Result {
  /** What the sources said, and what of them could not be read. */
  readonly notices: readonly string[];
}

/** Runs a user's SELECT over all rows of the sources that it names, and keeps its rows in `table`. */
export async function select(
  written: string,
  table: string,
  { project, shelf, workspace }: { project: Project; shelf: Shelf; workspace: Workspace },
): Promise<Selection> {
  const translated = inDuckDb(written);
  if (translated.binds.length > 0) {
    throw new Failure("expression", `The query needs values for ${listed(translated.binds)}.`, {
      hint: "Write the values in their place.",
    });
  }
  const { sql, sources } = overSources(project, textOf(safelyTried(piecesOf(translated.sql))));
  await expectOneSelect(sql, workspace);

  const samples = new Map<string, Sample>();
  const notices: string[] = [];
  for (const name of sources) {
    const sample = await shelf.whole(certain(project.sources[name], name));
    samples.set(name, sample);
    notices.push(...sample.notices, ...(await unreadable(name, sample, workspace)));
  }
  await createViews(samples, workspace);
  const result = await keepResult(sql, table, workspace).catch((error: unknown) => {
    const missing =
      error instanceof SqlFailure && /^Table with name (.+) does not/.exec(error.reason);
    if (!missing) throw error;
    throw new Failure("expression", `The project has no source ${missing[1]}.`, {
      hint: `Its sources are: ${listed(Object.keys(project.sources)) || "none yet"}.`,
    });
  });
  return { ...result, notices };
}

/** Writes each TRY of the user's in the form that DuckDB gets right. */
function safelyTried(pieces: readonly Piece[]): Piece[] {
  return pieces.flatMap((piece, index) => {
    if (is(piece, "TRY") && pieces[index + 1]?.kind === "group") return [];
    if (piece.kind !== "group") return [piece];
    const inner = safelyTried(piece.pieces);
    return is(pieces[index - 1], "TRY")
      ? piecesOf(` ${tried(textOf(inner))}`)
      : [{ ...piece, pieces: inner }];
  });
}

/** DuckDB parses DESCRIBE, SHOW and SUMMARIZE as a SELECT from a table of its own kind. */
function describes(node: DuckSelect): boolean {
  return node.type === "SELECT_NODE" && String(node.from_table.type) === "SHOW_REF";
}

/** DuckDB gives a syntax tree for a SELECT and for no statement that changes anything. */
async function expectOneSelect(sql: string, workspace: Workspace): Promise<void> {
  const [row] = await workspace.rows(`SELECT json_serialize_sql(${literal(sql)})`);
  const tree = readTree(String(row?.[0]));
  if (tree.error && !tree.error_message.startsWith("Only SELECT")) {
    throw new Failure("expression", `The query cannot be read: ${tree.error_message}.`);
  }
  const [first, second] = tree.error ? [] : tree.statements;
  if (!first || second || describes(first.node)) {
    throw new Failure("expression", "Only one SELECT at a time can be run over the sources.", {
      hint: "Widerow never changes a source.",
    });
  }
}

async function unreadable(name: string, { view, columns }: Sample, workspace: Workspace) {
  const notices: string[] = [];
  const records = await workspace.count(`${view} WHERE fault IS NOT NULL`);
  if (records > 0)
    notices.push(`${name}: left out ${plural(records, "record")} that cannot be read.`);
  for (const column of columns.values()) {
    const fault = column.fault("");
    if (!fault) continue;
    const [[count, example] = []] = await workspace.rows(
      `SELECT count(${fault}), min(${fault}) FROM ${view}`,
    );
    notices.push(
      `${name}: null stands for ${plural(Number(count), "unreadable value")}, as in ${example}.`,
    );
  }
  return notices;
}
