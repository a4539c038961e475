import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import { Failure, type Problem, certain, problemOf } from "../../app/failure";
import {
  type Answer,
  CALLS,
  type CallName,
  type Handlers,
  type HostEvent,
  type Input,
  type OpenProject,
} from "../../app/host-contract";
import type { RepairChoice } from "../../app/repair";
import type { TableRepair } from "../../app/report";
import { LocalCassandra } from "../local-cassandra/local-cassandra";
import { SAMPLES, installSample } from "../samples/samples";
import { consoleFileCalls } from "./console-file";
import { designCalls } from "./design-calls";
import { DesignThread } from "./design-thread";
import { discardWorkspaces } from "./kept-workspace";
import { ProjectHolder } from "./open-project";
import { createProject } from "./project-file";
import { recentProjects } from "./recent";
import { pastRun, pastRuns } from "./run-history";
import { type RunRequest, runProject } from "./run-project";
import { findSparkSubmit, runOnSpark } from "./spark-run";
import { type Cipher, Vault } from "./vault";

/** What the host needs from whatever shows the studio. */
export interface Front {
  /** Lets the user pick a project file, where there is a dialog for that. */
  chooseFile?(): Promise<string | undefined>;
  /** Without one, passwords stay in memory. */
  readonly cipher?: Cipher;
  emit(event: HostEvent): void;
}

/** The host's side of the contract, for one window. */
export class Studio {
  private readonly local = new LocalCassandra((state) => this.front.emit({ kind: "local", state }));
  private readonly design = new DesignThread(() => this.local.start());
  private readonly vault: Vault;
  private readonly holder: ProjectHolder;
  private readonly handlers: Handlers;
  /** Why the project that the studio was started with did not open. It is told once. */
  private opening: Promise<Problem | undefined> | undefined;
  private running: { readonly stop: AbortController; readonly ended: Promise<unknown> } | undefined;
  private consenting: ((choice: RepairChoice | undefined) => void) | undefined;

  constructor(
    private readonly front: Front,
    path: string | undefined,
  ) {
    const vault = (this.vault = new Vault(front.cipher));
    const holder = (this.holder = new ProjectHolder(vault));
    this.handlers = {
      ...designCalls({ holder, vault, design: this.design, local: this.local }),
      ...consoleFileCalls,
      ...this.ownCalls(),
    };
    if (path !== undefined) this.opening = holder.open(path).then(() => undefined, problemOf);
  }

  get busy(): boolean {
    return this.running !== undefined;
  }

  /** Checks a call, makes it, and turns any failure into a value. */
  async answer(name: unknown, input: unknown): Promise<Answer> {
    try {
      if (typeof name !== "string" || !Object.hasOwn(CALLS, name)) {
        throw new Failure("usage", `The host has no call "${String(name)}".`);
      }
      const call = name as CallName;
      const parsed = CALLS[call].input.safeParse(input);
      if (!parsed.success) throw refusal(call, parsed.error);
      const handle = this.handlers[call] as (input: unknown) => Promise<unknown>;
      return { ok: true, value: await handle(parsed.data) };
    } catch (error) {
      return { ok: false, problem: problemOf(error) };
    }
  }

  /** Stops what is running, and waits until nothing of ours is left. */
  async close(): Promise<void> {
    this.running?.stop.abort();
    await Promise.allSettled([this.running?.ended, this.holder.close(), this.design.close()]);
    await this.local.release();
  }

  private ownCalls() {
    const { holder, vault, front } = this;
    return {
      start: async () => {
        // A page that was loaded again no longer shows what a repair asked, so nobody would answer.
        this.consenting?.(undefined);
        const problem = await this.opening;
        this.opening = undefined;
        return {
          samples: SAMPLES.map(({ id, project, story }) => ({ id, name: project.name, story })),
          recent: await recentProjects(),
          local: this.local.state,
          open: holder.isOpen ? holder.described : undefined,
          problem,
          savesSecrets: vault.saves,
          hasFileDialog: front.chooseFile !== undefined,
        };
      },
      newProject: ({ name }) => this.open(() => createProject(name)),
      openSample: ({ id }) => this.open(() => installSample(id)),
      openProject: ({ path }) => this.open(() => path),
      chooseProject: async () => {
        if (!front.chooseFile) throw new Failure("usage", "There is no file dialog in a browser.");
        const path = await front.chooseFile();
        return path === undefined ? null : this.open(() => path);
      },
      closeProject: async () => {
        this.refuseWhileBusy();
        await Promise.all([holder.close(), this.design.close()]);
        return null;
      },
      saveProject: async ({ project }) => {
        await holder.save(project);
        return { locked: vault.locked(project) };
      },
      setSecret: async ({ connection, secret }) => {
        await vault.keep(connection, secret);
        return { locked: holder.locked };
      },
      run: (input) => this.run(input),
      consent: async ({ choice }) => {
        if (!this.consenting) throw new Failure("usage", "No repair is waiting for an answer.");
        this.consenting(choice);
        this.consenting = undefined;
        return null;
      },
      discard: async () => {
        await discardWorkspaces(holder.current.path);
        return null;
      },
      findSpark: async () => ({ installed: findSparkSubmit() !== undefined }),
      stop: async () => {
        this.running?.stop.abort();
        return null;
      },
      runs: () => pastRuns(holder.current.path),
      openRun: ({ id }) => pastRun(id, holder.current.path),
    } satisfies Partial<Handlers>;
  }

  private refuseWhileBusy(): void {
    if (this.busy) throw new Failure("usage", "A run is under way.", { hint: "Stop it first." });
  }

  private async open(pathOf: () => Promise<string> | string): Promise<OpenProject> {
    this.refuseWhileBusy();
    await this.holder.open(await pathOf());
    // The rows that were read for the project before this one go with its worker.
    await this.design.close();
    return this.holder.described;
  }

  private consentTo(tables: readonly TableRepair[]): Promise<RepairChoice | undefined> {
    return new Promise((resolve) => {
      this.consenting = resolve;
      this.front.emit({ kind: "repair", tables: [...tables] });
    });
  }

  private async run({ command, existing, resume, repair, spark }: Input<"run">) {
    this.refuseWhileBusy();
    const { path, project } = this.holder.current;
    const secrets = this.vault.secretsFor(project);
    const stop = new AbortController();
    const request: RunRequest = {
      path,
      project,
      command,
      existing,
      resume,
      consent: repair ? (tables) => this.consentTo(tables) : undefined,
      secrets,
      local: this.local,
      signal: stop.signal,
      onProgress: (progress) => this.front.emit({ kind: "progress", progress }),
    };
    const ended = spark
      ? runOnSpark({ ...request, command, launch: spark, design: this.design })
      : runProject(request);
    this.running = { stop, ended };
    const { run, report } = await ended.finally(() => {
      this.running = this.consenting = undefined;
    });
    await this.vault.heed(report.error, project, secrets);
    const now = this.holder.isOpen ? this.holder.current.project : project;
    return { run: certain(run, "the run's record"), report, locked: this.vault.locked(now) };
  }
}

/** Names the first fault of a call's input, by its place in the project where it has one. */
function refusal(call: CallName, { issues: [issue] }: z.ZodError): Failure {
  const { path, message } = certain(issue, "a fault");
  const inProject = path[0] === "project" && path.length > 1;
  const place = toDotPath(inProject ? path.slice(1) : path);
  const text = `${place || `The input of ${call}`}: ${message.replace(/^Invalid input: /, "")}.`;
  return new Failure(inProject ? "project" : "usage", text, { place: place || undefined });
}
