import type { DesignContext } from "../../app/design-contract";
import { certain } from "../../app/failure";
import { sourcesOf } from "../../app/project/connections";
import { faultsOf } from "../../app/project/rules";
import type { Project, Table } from "../../app/project/schema";
import { userTypesIn } from "../../app/project/user-types";
import { unservable } from "../../app/queries/question";
import type { TableReport } from "../../app/report";
import { livePreview } from "../design/live-preview";
import type { Sample, Shelf } from "../design/samples";
import { makeParser } from "../expressions/parse";
import { planTable } from "../plan/table";
import type { OpenSource } from "../sources/source";
import type { Workspace } from "../workspace/workspace";
import { Match } from "./offer";
import { type Query, queryOf } from "./query";
import { readStatement } from "./statement";

type InScratch = <T>(work: (workspace: Workspace) => Promise<T>) => Promise<T>;

/** The project's tables as the queries so far have left them, over the samples of its sources. */
export class DrawingBoard {
  readonly changed = new Map<string, { table: Table; check: TableReport }>();
  readonly samples = new Map<string, Sample>();

  constructor(
    private readonly context: DesignContext,
    private readonly shelf: Shelf,
    private readonly workspace: Workspace,
    private readonly inScratch: InScratch,
    private readonly signal: AbortSignal,
  ) {}

  get project(): Project {
    const tables = [...this.changed].map(([name, { table }]) => [name, table] as const);
    const { project } = this.context;
    return { ...project, tables: { ...project.tables, ...Object.fromEntries(tables) } };
  }

  get sources(): Map<string, OpenSource> {
    return new Map([...this.samples].map(([name, { plan }]) => [name, plan.open]));
  }

  async read(sql: string): Promise<Query> {
    const statement = await readStatement(
      sql,
      this.project,
      (name) => this.open(name),
      this.workspace,
    );
    return queryOf(statement, this.samples, this.workspace, new Date().toISOString());
  }

  async match(name: string, table: Table, query: Query): Promise<Match> {
    for (const source of sourcesOf(table)) await this.open(source);
    const parse = await makeParser(this.workspace);
    const types = userTypesIn(this.project);
    return Match.of(await planTable(name, "t0", table, this.sources, parse, types), query);
  }

  /** The project with only this table, which must be one that a project may have. */
  withOnly(name: string, table: Table): Project {
    const project = { ...this.project, tables: { [name]: table } };
    const [fault] = faultsOf(project);
    if (!fault) return project;
    const column = fault.path[2] === "columns" ? table.columns[Number(fault.path[3])] : undefined;
    throw unservable(
      `No table can be keyed as the query needs: ${column ? `${column.name}: ` : ""}${fault.message}.`,
    );
  }

  /** Checks a table as a run would. */
  async check(name: string, table: Table): Promise<TableReport> {
    const { shelf, signal } = this;
    const context = { ...this.context, project: this.withOnly(name, table) };
    const preview = await this.inScratch((workspace) =>
      livePreview({ name, whole: true, context, shelf, workspace, signal }),
    );
    return preview.table;
  }

  private async open(name: string): Promise<OpenSource> {
    const sample = await this.shelf.sample(certain(this.project.sources[name], name));
    this.samples.set(name, sample);
    return sample.plan.open;
  }
}
