import type { DesignContext } from "../../app/design-contract";
import { Failure, at } from "../../app/failure";
import { untilStopped } from "../network";
import type { Access } from "../run";
import { connectToServer } from "../sources/connect";
import type { Browser } from "../sources/source";
import { Workspace } from "../workspace/workspace";

export interface Task<T> {
  readonly result: Promise<T>;
  /** Asks the task to fail as `interrupted`, and waits until it has ended. */
  stop(why: string): Promise<void>;
}

/** What the design worker's tasks share: one workspace, and the way to the connections. */
export class Desk {
  private readonly tasks = new Set<Task<unknown>>();
  private opened: Promise<Workspace> | undefined;
  private names = 0;

  constructor(
    private readonly folder: string,
    private readonly localAddress: () => Promise<string>,
  ) {}

  start<T>(work: (signal: AbortSignal) => Promise<T>): Task<T> {
    const stopping = new AbortController();
    const result = work(stopping.signal).catch((error: unknown) => {
      throw stopping.signal.reason ?? error;
    });
    const forget = () => void this.tasks.delete(task);
    const ended = result.then(forget, forget);
    const task: Task<T> = {
      result,
      stop(why) {
        stopping.abort(new Failure("interrupted", why));
        return ended;
      },
    };
    this.tasks.add(task);
    return task;
  }

  /** Lends `work` the project's connections, and closes those that it opened. */
  async withAccess<T>(
    job: DesignContext,
    signal: AbortSignal,
    work: (access: Access, notices: string[]) => Promise<T>,
  ): Promise<T> {
    const closers: (() => unknown)[] = [];
    const notices: string[] = [];
    const access: Access = {
      job: { ...job, workspaceFolder: this.folder },
      signal,
      withoutSnapshot: true,
      progress() {},
      ask: () => untilStopped(this.localAddress(), signal),
      notice: (text) => void (notices.includes(text) || notices.push(text)),
      atEnd: (close) => closers.push(close),
    };
    try {
      return await work(access, notices);
    } finally {
      await Promise.allSettled(closers.map(async (close) => close()));
    }
  }

  withConnector<T>(
    name: string,
    context: DesignContext,
    signal: AbortSignal,
    work: (connector: Browser, notices: string[]) => Promise<T>,
  ): Promise<T> {
    return this.withAccess(context, signal, async (access, notices) =>
      work(await at(`connections.${name}`, () => connectToServer(name, access)), notices),
    );
  }

  /** Lends `work` a new schema. It stays, until it is dropped, only if the work succeeds. */
  async inNewSchema<T>(
    signal: AbortSignal,
    work: (workspace: Workspace, schema: string) => Promise<T>,
  ): Promise<T> {
    const schema = this.newName();
    await this.alter(`CREATE SCHEMA ${schema}`);
    try {
      return await (await this.workspace()).beside(schema, signal, (own) => work(own, schema));
    } catch (error) {
      await this.drop(schema);
      throw error;
    }
  }

  /** Lends `work` a schema that is dropped afterwards, with all that it made there. */
  async inScratch<T>(signal: AbortSignal, work: (workspace: Workspace) => Promise<T>): Promise<T> {
    const [schema, value] = await this.inNewSchema(
      signal,
      async (workspace, schema) => [schema, await work(workspace)] as const,
    );
    await this.drop(schema);
    return value;
  }

  newName(): string {
    return `d${this.names++}`;
  }

  drop(schema: string): Promise<void> {
    return this.alter(`DROP SCHEMA ${schema} CASCADE`);
  }

  /** For a quick change to the catalogue, which no stop should cut short. */
  async alter(sql: string): Promise<void> {
    await (await this.workspace()).beside("main", unstoppable(), (own) => own.run(sql));
  }

  async close(): Promise<void> {
    while (this.tasks.size > 0) {
      await Promise.all([...this.tasks].map((task) => task.stop("The project was closed.")));
    }
    (await this.opened)?.close();
  }

  private workspace(): Promise<Workspace> {
    return (this.opened ??= Workspace.openInMemory(this.folder, unstoppable()));
  }
}

const unstoppable = () => new AbortController().signal;
