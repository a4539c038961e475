import { dirname } from "node:path";
import { read } from "read";
import type { DesignCall, DesignInput, DesignOutput } from "../../app/design-contract";
import { Failure } from "../../app/failure";
import type { LocalState } from "../../app/host-contract";
import { connectionOf, sourceConnections, usedConnections } from "../../app/project/connections";
import { joinSecret, secretParts } from "../../app/project/logins";
import type { Project } from "../../app/project/schema";
import type { Report } from "../../app/report";
import { DesignThread } from "../host/design-thread";
import type { LoadedProject } from "../host/project-file";
import { type RunRequest, runProject } from "../host/run-project";
import { type Secrets, lockedAmong, secretsFromEnvironment } from "../host/secrets";
import { LocalCassandra } from "../local-cassandra/local-cassandra";
import { ProgressBars } from "./progress-bars";
import { inert, sayProblem } from "./terminal";

const LOCAL_NEWS: Partial<Record<LocalState["kind"], string>> = {
  fetching:
    "Fetching Apache Cassandra through Maven. This happens once, and may take a few minutes.",
  starting: "Starting the local Cassandra...",
  stopping: "Stopping the local Cassandra. It keeps its data.",
};

/** What one use of the command line holds: its bars, its stop signal and the local Cassandra. */
export class Invocation {
  private readonly bars = new ProgressBars();
  private readonly stopping = new AbortController();
  readonly signal = this.stopping.signal;
  /** Resolves if the local Cassandra goes away. */
  readonly localStopped: Promise<void>;
  readonly local: LocalCassandra;
  private readonly design = new DesignThread(() => this.local.start());
  private secrets: Secrets = {};
  /** Why a result did not reach standard output, such as a full disk. */
  private unprinted: Error | undefined;

  constructor() {
    let stopped = () => {};
    this.localStopped = new Promise((resolve) => (stopped = resolve));
    this.local = new LocalCassandra(({ kind }) => {
      const news = LOCAL_NEWS[kind];
      if (news) this.bars.say(news);
      if (kind === "stopped") stopped();
    });
    // Each is heard once: a second Ctrl-C ends the process at once.
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => this.stopping.abort());
    this.signal.addEventListener("abort", () => void this.design.close("Stopped."));
    process.stdout.on("error", (error: NodeJS.ErrnoException) => {
      // A closed pipe only means that a reader such as head has seen enough.
      if (error.code !== "EPIPE") this.unprinted ??= error;
      this.stopping.abort();
    });
  }

  async run(
    request: Pick<
      RunRequest,
      "path" | "project" | "command" | "preview" | "existing" | "limits" | "resume" | "consent"
    >,
  ): Promise<Report> {
    const { project, command } = request;
    const needed = command === "preview" ? sourceConnections(project) : usedConnections(project);
    const secrets = await this.secretsFor(project, needed);
    const { local, signal, bars } = this;
    const onProgress = bars.update.bind(bars);
    const ended = runProject({ ...request, secrets, local, signal, onProgress });
    return (await ended.finally(() => bars.clear())).report;
  }

  /** Asks the design worker. A terminal is asked for the passwords of `needed` connections. */
  async ask<Name extends DesignCall>(
    { path, project }: LoadedProject,
    name: Name,
    input: DesignInput<Name>,
    needed: readonly string[],
  ): Promise<DesignOutput<Name>> {
    const secrets = await this.secretsFor(project, [...new Set(needed)]);
    return this.design.ask(name, input, { project, projectFolder: dirname(path), secrets });
  }

  private async secretsFor(project: Project, needed: readonly string[]): Promise<Secrets> {
    const known = { ...this.secrets, ...secretsFromEnvironment(project) };
    return (this.secrets = await withPrompted(known, needed, project));
  }

  async end(): Promise<void> {
    await this.design.close();
    await this.local.release();
    if (!this.unprinted) return;
    const message = `The result cannot be written to standard output: ${this.unprinted.message}`;
    sayProblem({ code: "workspace", message });
    process.exitCode ||= 1;
  }
}

async function withPrompted(known: Secrets, names: readonly string[], project: Project) {
  const secrets = { ...known };
  for (const name of process.stdin.isTTY ? lockedAmong(names, project, known) : []) {
    const answers: string[] = [];
    for (const { label } of secretParts(name, connectionOf(project, name))) {
      answers.push(await prompted(label));
    }
    secrets[name] = joinSecret(answers);
  }
  return secrets;
}

async function prompted(label: string): Promise<string> {
  const prompt = inert(`${label}:`);
  const options = { prompt, silent: true, output: process.stderr, terminal: true };
  const answer = await read(options).catch(() => {
    throw new Failure("interrupted", "No password was given.");
  });
  process.stderr.write("\n");
  return answer;
}
