import type { DesignContext } from "../../app/design-contract";
import { connectionOf } from "../../app/project/connections";
import type { Source } from "../../app/project/schema";
import { typeColumns } from "../extract/column-types";
import { type Extracted, copy } from "../extract/extract";
import { untilStopped } from "../network";
import type { PlannedSource } from "../plan/plan";
import type { OpenSource } from "../sources/source";
import type { Workspace } from "../workspace/workspace";
import type { Desk, Task } from "./desk";

/** How much of a source is read for previews. A run reads all of it. */
export const MOST_ROWS_READ = 1_200_000;
/** Samples of sources that are not in the project, such as one that is being tried out. */
const MOST_STRAYS = 3;
const MOST_PARTS = 100;

/** The rows read from a source, in all its readable columns. */
export interface Sample extends Extracted {
  readonly schema: string;
  /** The source has more rows than were read. */
  readonly cutOff: boolean;
  readonly notices: readonly string[];
}

/** Some of the rows of a sample, in a table of their own. */
export interface Part {
  readonly view: string;
  readonly rows: number;
}

/** What a task may take from the samples while it runs. */
export interface Shelf {
  sample(source: Source): Promise<Sample>;
  /** All of a source's rows, however many. */
  whole(source: Source): Promise<Sample>;
  /** Keeps the result of a query under a key, which must say all that the result depends on. */
  part(key: string, query: () => Promise<string> | string): Promise<Part>;
}

/** What a source is called where the project may not have named it yet. */
export function labelOf(source: Source): string {
  return source.table ?? source.path ?? source.connection;
}

/** Reads the first rows of a source into the view `typed`, and gives its columns their types. */
export async function readStart(
  open: OpenSource,
  source: Source,
  most: number,
  workspace: Workspace,
  signal: AbortSignal,
) {
  const needed = open.columns.flatMap(({ kind }, index) => (kind === "unsupported" ? [] : [index]));
  const { timeZone } = source;
  const plan: PlannedSource = { name: labelOf(source), id: "typed", open, timeZone, needed };
  const copied = await copy(plan, "raw", workspace, { signal, progress() {} }, most);
  return { plan, ...copied, columns: await typeColumns(plan, "raw", plan.id, workspace) };
}

/** Reads each source once, and keeps its rows for every later preview. */
export class Samples {
  /** Both maps hold what was used last at their end. */
  private readonly reads = new Map<string, Task<Sample>>();
  private readonly parts = new Map<string, Part>();
  private readonly users = new Set<Task<unknown>>();

  constructor(private readonly desk: Desk) {}

  /** Starts a task from under which no sample is taken away. Stopping it does not stop a read. */
  use<T>(
    context: DesignContext,
    work: (shelf: Shelf, workspace: Workspace, signal: AbortSignal) => Promise<T>,
  ): Task<T> {
    const task: Task<T> = this.desk.start((signal) =>
      this.desk
        .inScratch(signal, (workspace) => {
          const sample = (source: Source, most = MOST_ROWS_READ) =>
            untilStopped(this.sample(source, most, context), signal);
          const shelf: Shelf = {
            sample,
            async whole(source) {
              const start = await sample(source);
              return start.cutOff ? sample(source, Infinity) : start;
            },
            part: (key, query) => this.part(key, query, workspace),
          };
          return work(shelf, workspace, signal);
        })
        .finally(() => {
          this.users.delete(task);
          return this.users.size === 0 ? this.tidy(context) : undefined;
        }),
    );
    this.users.add(task);
    return task;
  }

  async forget(): Promise<void> {
    const stopped = [...this.users].map((user) => user.stop("The sources are being read again."));
    await this.discard([...this.reads.keys()], [...this.parts.keys()], Promise.all(stopped));
  }

  private sample(source: Source, most: number, context: DesignContext): Promise<Sample> {
    const key = keyOf(source, most, context);
    const known = this.reads.get(key);
    const read = known ?? this.desk.start((signal) => this.read(source, most, context, signal));
    this.reads.delete(key);
    this.reads.set(key, read);
    // A read that failed is tried again by the next preview.
    if (!known) read.result.catch(() => this.reads.get(key) === read && this.reads.delete(key));
    return read.result;
  }

  private read(
    source: Source,
    most: number,
    context: DesignContext,
    signal: AbortSignal,
  ): Promise<Sample> {
    return this.desk.withConnector(
      source.connection,
      context,
      signal,
      async (connector, notices) => {
        const open = await connector.open(source, labelOf(source));
        return this.desk.inNewSchema(signal, async (workspace, schema) => {
          const start = await readStart(open, source, most, workspace, signal);
          // The view would parse every value again in each preview.
          await workspace.run("CREATE TABLE kept AS FROM typed; DROP VIEW typed; DROP TABLE raw");
          return { ...start, view: `${schema}.kept`, schema, notices };
        });
      },
    );
  }

  private async part(key: string, query: () => Promise<string> | string, workspace: Workspace) {
    const part = this.parts.get(key) ?? (await this.makePart(await query(), workspace));
    const raced = this.parts.get(key);
    this.parts.delete(key);
    this.parts.set(key, raced ?? part);
    if (raced && raced !== part) await this.desk.alter(`DROP TABLE ${part.view}`);
    return raced ?? part;
  }

  private async makePart(query: string, workspace: Workspace): Promise<Part> {
    const view = `main.${this.desk.newName()}`;
    try {
      const [created] = await workspace.rows(`CREATE TABLE ${view} AS ${query}`);
      return { view, rows: Number(created?.[0]) };
    } catch (error) {
      await this.desk.alter(`DROP TABLE IF EXISTS ${view}`);
      throw error;
    }
  }

  private tidy(context: DesignContext): Promise<void> {
    const wanted = Object.values(context.project.sources).flatMap((source) =>
      [MOST_ROWS_READ, Infinity].map((most) => keyOf(source, most, context)),
    );
    const strays = [...this.reads.keys()].filter((key) => !wanted.includes(key));
    return this.discard(
      strays.slice(0, -MOST_STRAYS),
      [...this.parts.keys()].slice(0, -MOST_PARTS),
    );
  }

  /** Takes them off the shelf at once, and drops their tables when `unused` says it is safe. */
  private async discard(readKeys: string[], partKeys: string[], unused?: Promise<unknown>) {
    const [reads, parts] = [taken(this.reads, readKeys), taken(this.parts, partKeys)];
    await unused;
    for (const read of reads) {
      await read.stop("The source is no longer wanted.");
      const sample = await read.result.catch(() => undefined);
      if (sample) await this.desk.drop(sample.schema);
    }
    for (const { view } of parts) await this.desk.alter(`DROP TABLE ${view}`);
  }
}

function taken<T>(map: Map<string, T>, keys: readonly string[]): T[] {
  const values = keys.flatMap((key) => map.get(key) ?? []);
  for (const key of keys) map.delete(key);
  return values;
}

/** By settings and not by names, so that renaming reads nothing again. */
function keyOf({ connection, ...settings }: Source, most: number, context: DesignContext): string {
  return JSON.stringify([
    connectionOf(context.project, connection),
    context.projectFolder,
    settings,
    most,
  ]);
}
