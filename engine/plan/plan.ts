import type { Collection, LaidColumn, Layout } from "../../app/cql/layout";
import { at, certain } from "../../app/failure";
import { sourcesOf } from "../../app/project/connections";
import type { Compaction, Table } from "../../app/project/schema";
import { makeParser } from "../expressions/parse";
import type { Expression } from "../expressions/syntax";
import type { Access } from "../run";
import { connect } from "../sources/connect";
import type { Connector, OpenSource, SourceColumn } from "../sources/source";
import type { Workspace } from "../workspace/workspace";
import { onlyCopied } from "./copied";
import { columnsUsed, neededColumns } from "./needed";
import { type Pushdown, planPushdown } from "./pushdown";
import { type Preserved, withCellTimes } from "./preserved";
import { planTable } from "./table";
import { userTypesFor } from "./user-types";
import { writtenExpressions } from "./written";

/** An expression with its columns resolved, and where the user wrote it. */
export interface Formula {
  readonly tree: Expression;
  readonly text: string;
  readonly place: string;
}

export interface PlannedInput {
  /** The name by which the table's expressions know the source. */
  readonly alias: string;
  readonly source: string;
}

export interface PlannedJoin {
  readonly kind: "left" | "inner";
  /** In each pair `near` is of the inputs before the join, and `far` of the joined source. */
  readonly pairs: readonly { readonly near: Formula; readonly far: Formula }[];
}

export interface PlannedTable {
  readonly name: string;
  /** Prefixes the table's names in the workspace, where users' names never go. */
  readonly id: string;
  readonly layout: Layout;
  readonly accept: Table["accept"];
  /** The `from` source, and then one for each join. */
  readonly inputs: readonly PlannedInput[];
  readonly joins: readonly PlannedJoin[];
  readonly where?: Formula;
  /** One for each column of the layout. A nested column's is NULL, and `nests` fills it. */
  readonly values: readonly Formula[];
  readonly nests: readonly PlannedNest[];
  readonly grouped: boolean;
  readonly duplicates?: { readonly keep: "first" | "last"; readonly by?: Formula };
  readonly ttl?: { readonly seconds: number; readonly from?: Formula };
  readonly preserved?: Preserved;
  readonly compaction?: Compaction;
  readonly parents?: PlannedParents;
}

export interface PlannedNest {
  readonly column: LaidColumn;
  readonly collection: Collection;
  /** The column's name, after that of the nested column around it if there is one. */
  readonly path: string;
  /** In each pair `near` is of the parent's inputs, and `far` of the elements'. */
  readonly links: PlannedJoin["pairs"];
  readonly order: readonly { readonly formula: Formula; readonly descending: boolean }[];
  /** The elements as a table: its cells are their fields, and its key is a map's. */
  readonly elements: PlannedTable;
}

/** Where the parents come from that are kept without a child. */
export interface PlannedParents {
  /** A row is such a parent when none of these left-joined inputs matched. */
  readonly children?: readonly number[];
  /** The table made again of a joined parent alone. `inputs` are its inputs in the real table. */
  readonly unused?: { readonly table: PlannedTable; readonly inputs: readonly number[] };
}

export interface PlannedSource {
  readonly name: string;
  readonly id: string;
  readonly open: OpenSource;
  readonly timeZone: string;
  /** The positions of the columns to read: those in use, and the key that identifies a row. */
  readonly needed: readonly number[];
  readonly pushdown?: Pushdown;
  /** The positions of those whose large values may stay outside the database. */
  readonly copied?: readonly number[];
}

export function columnsOf({
  open,
  needed,
}: Pick<PlannedSource, "open" | "needed">): SourceColumn[] {
  return needed.map((index) => certain(open.columns[index], "a needed column"));
}

/** What it takes to make a plan. The workspace only parses. */
export interface Planning extends Access {
  readonly workspace: Workspace;
}

/** Names further sources to read whole, each with the positions of the columns that are wanted. */
export type Needs = (
  open: (source: string) => Promise<OpenSource>,
) => Promise<ReadonlyMap<string, readonly number[]>>;

/** What a run will do. Every stage works from this, and none changes it. */
export interface Plan {
  readonly sources: readonly PlannedSource[];
  readonly tables: readonly PlannedTable[];
}

export async function makePlan(run: Planning, needs?: Needs): Promise<Plan> {
  const { project } = run.job;
  const entries = Object.entries(project.tables);
  // Syntax comes first, so that a slip of the pen is reported before anything is connected to.
  const parse = await makeParser(run.workspace);
  const written = entries.flatMap(([name, table]) => writtenExpressions(name, table));
  for (const { text, place } of written) await at(place, () => parse(text));

  const types = await userTypesFor(run);
  const open = opener(run);
  const opened = new Map<string, OpenSource>();
  for (const name of entries.flatMap(([, table]) => sourcesOf(table))) {
    opened.set(name, await open(name));
  }
  const tables: PlannedTable[] = [];
  for (const [name, table] of entries) {
    tables.push(await planTable(name, `t${tables.length}`, table, opened, parse, types));
  }
  const further = (await needs?.(open)) ?? new Map<string, number[]>();
  for (const name of further.keys()) opened.set(name, await open(name));

  const sources = [...opened].map(([name, open], index): PlannedSource => {
    const { timeZone } = certain(project.sources[name], name);
    const needed = neededColumns(name, open, tables, further.get(name) ?? []);
    const columns = columnsOf({ open, needed });
    const queried = further.has(name);
    const pushdown = planPushdown({ name, columns, tables, sources: opened, queried });
    const used = tables.flatMap((table) => columnsUsed(name, table));
    const copied = queried ? [] : onlyCopied(name, open.columns, tables, used);
    return { name, id: `s${index}`, open, timeZone, needed, pushdown, copied };
  });
  return { sources, tables };
}

/** Opens each connection and each source once, however often it is asked. */
function opener(run: Access): (name: string) => Promise<OpenSource> {
  const connectors = new Map<string, Connector>();
  const opened = new Map<string, OpenSource>();
  return async (name) => {
    const source = certain(run.job.project.sources[name], name);
    const connector =
      connectors.get(source.connection) ??
      (await at(`connections.${source.connection}`, () => connect(source.connection, run)));
    connectors.set(source.connection, connector);
    const open =
      opened.get(name) ?? (await at(`sources.${name}`, () => connector.open(source, name)));
    opened.set(name, open);
    return withCellTimes(name, open, run.job.project);
  };
}
