import { read } from "read";
import { Failure } from "../../app/failure";
import type { LocalState } from "../../app/host-contract";
import {
  addressOf,
  connectionOf,
  loginOf,
  sourceConnections,
  usedConnections,
} from "../../app/project/connections";
import type { Project } from "../../app/project/schema";
import type { Report } from "../../app/report";
import { type RunRequest, runProject } from "../host/run-project";
import { type Secrets, lockedAmong, secretsFromEnvironment } from "../host/secrets";
import { LocalCassandra } from "../local-cassandra/local-cassandra";
import { ProgressBars } from "./progress-bars";
import { inert } from "./terminal";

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
    // A reader such as head has seen enough.
    process.stdout.on("error", () => this.stopping.abort());
  }

  async run(
    request: Pick<RunRequest, "path" | "project" | "command" | "preview" | "existing">,
  ): Promise<Report> {
    const { project, command } = request;
    const needed = command === "preview" ? sourceConnections(project) : usedConnections(project);
    const secrets = await withPrompted(secretsFromEnvironment(project), needed, project);
    const { local, signal, bars } = this;
    const onProgress = bars.update.bind(bars);
    const ended = runProject({ ...request, secrets, local, signal, onProgress });
    return (await ended.finally(() => bars.clear())).report;
  }

  async end(): Promise<void> {
    await this.local.release();
  }
}

async function withPrompted(known: Secrets, names: readonly string[], project: Project) {
  const secrets = { ...known };
  for (const name of process.stdin.isTTY ? lockedAmong(names, project, known) : []) {
    const connection = connectionOf(project, name);
    const prompt = inert(`Password of ${loginOf(connection)} at ${addressOf(connection)}:`);
    secrets[name] = await read({
      prompt,
      silent: true,
      output: process.stderr,
      terminal: true,
    }).catch(() => {
      throw new Failure("interrupted", "No password was given.");
    });
    process.stderr.write("\n");
  }
  return secrets;
}
