import type { PreviewRow } from "../../app/engine-contract";
import { Failure, problemOf } from "../../app/failure";
import {
  type Answer,
  CALLS,
  type CallName,
  type Handlers,
  type HostEvent,
  type Input,
  type OpenProject,
} from "../../app/host-contract";
import { connectionOf, usedConnections } from "../../app/project/connections";
import { LocalCassandra } from "../local-cassandra/local-cassandra";
import { SAMPLES, installSample } from "../samples/samples";
import { type LoadedProject, loadProject } from "./project-file";
import { runProject } from "./run-project";
import { type Secrets, lockedAmong, secretsFromEnvironment } from "./secrets";

const PREVIEW_ROWS = 200;

/** What the host needs from whatever shows the studio. */
export interface Front {
  /** Lets the user pick a project file. */
  chooseFile(): Promise<string | undefined>;
  emit(event: HostEvent): void;
}

/** The host's side of the contract, for one window. */
export class Studio {
  private readonly local = new LocalCassandra((state) => this.front.emit({ kind: "local", state }));
  private open: LoadedProject | undefined;
  /** In memory only, and by the connection's whole settings: a changed address gets no password. */
  private readonly passwords = new Map<string, string>();
  private running: { readonly stop: AbortController; readonly ended: Promise<unknown> } | undefined;

  constructor(
    private readonly front: Front,
    private path: string | undefined,
  ) {}

  get busy(): boolean {
    return this.running !== undefined;
  }

  /** Checks a call, makes it, and turns any failure into a value. */
  async answer(name: unknown, input: unknown): Promise<Answer> {
    try {
      if (typeof name !== "string" || !Object.hasOwn(CALLS, name))
        throw new Error("an unknown call");
      const call = name as CallName;
      const handle = this.handlers[call] as (input: unknown) => Promise<unknown>;
      return { ok: true, value: await handle(CALLS[call].input.parse(input)) };
    } catch (error) {
      return { ok: false, problem: problemOf(error) };
    }
  }

  /** Stops what is running, and waits until nothing of ours is left. */
  async close(): Promise<void> {
    this.running?.stop.abort();
    await this.running?.ended.catch(() => {});
    await this.local.release();
  }

  private readonly handlers: Handlers = {
    start: async () => ({
      samples: SAMPLES.map(({ id, project, story }) => ({ id, name: project.name, story })),
      local: this.local.state,
      hasProject: this.path !== undefined,
    }),
    openSample: async ({ id }) => this.load(await installSample(id)),
    chooseProject: async () => {
      const path = await this.front.chooseFile();
      return path === undefined ? null : this.load(path);
    },
    reloadProject: () => this.load(this.path),
    closeProject: async () => {
      this.refuseWhileBusy();
      this.open = this.path = undefined;
      return null;
    },
    unlock: async ({ secrets }) => {
      for (const [name, secret] of Object.entries(secrets))
        this.passwords.set(this.keyOf(name), secret);
      return this.described();
    },
    run: (input) => this.run(input),
    stop: async () => {
      this.running?.stop.abort();
      return null;
    },
  };

  private refuseWhileBusy(): void {
    if (this.busy) throw new Failure("usage", "A run is under way.", { hint: "Stop it first." });
  }

  private loaded(): LoadedProject {
    if (!this.open) throw new Failure("usage", "No project is open.");
    return this.open;
  }

  private async load(path: string | undefined): Promise<OpenProject> {
    this.refuseWhileBusy();
    this.open = await loadProject(path ?? this.loaded().path);
    this.path = this.open.path;
    return this.described();
  }

  private keyOf(connection: string): string {
    return JSON.stringify(connectionOf(this.loaded().project, connection));
  }

  private secrets(): Secrets {
    const { project } = this.loaded();
    const typed = usedConnections(project).flatMap((name) => {
      const password = this.passwords.get(this.keyOf(name));
      return password === undefined ? [] : [[name, password] as const];
    });
    const refused = (name: string) => this.refused.has(this.keyOf(name));
    const given = Object.entries(secretsFromEnvironment(project)).filter(
      ([name]) => !refused(name),
    );
    return Object.fromEntries([...given, ...typed]);
  }

  /** Connections whose password a server turned down, so that the user is asked for another. */
  private readonly refused = new Set<string>();

  private described(): OpenProject {
    const { path, project } = this.loaded();
    return {
      path,
      project,
      locked: lockedAmong(usedConnections(project), project, this.secrets()),
    };
  }

  private async run({ command }: Input<"run">) {
    this.refuseWhileBusy();
    const previews: Record<string, PreviewRow[]> = Object.create(null);
    const stop = new AbortController();
    const ended = runProject({
      ...this.loaded(),
      command,
      secrets: this.secrets(),
      local: this.local,
      signal: stop.signal,
      preview: {
        rows: PREVIEW_ROWS,
        take: (table, rows) => void (previews[table] ??= []).push(...rows),
      },
      onProgress: (progress) => this.front.emit({ kind: "progress", progress }),
    });
    this.running = { stop, ended };
    const report = await ended.finally(() => (this.running = undefined));

    const connection = /^connections\.(.+)/s.exec(report.error?.place ?? "")?.[1];
    if (connection && report.error?.code === "login") {
      this.passwords.delete(this.keyOf(connection));
      this.refused.add(this.keyOf(connection));
    }
    return { report, previews, locked: this.described().locked };
  }
}
