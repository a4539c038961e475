import { dirname } from "node:path";
import type { Command, EngineRequest, Job, PreviewRow } from "../../app/engine-contract";
import { problemOf } from "../../app/failure";
import type { RunSummary } from "../../app/host-contract";
import type { Progress } from "../../app/progress";
import { type Report, failedReport } from "../../app/report";
import type { LocalCassandra } from "../local-cassandra/local-cassandra";
import { runOnThread } from "./engine-thread";
import { type LoadedProject, tableNamed } from "./project-file";
import { RunFolder, lastMigration } from "./run-history";
import type { Secrets } from "./secrets";
import { withWorkspace } from "./workspaces";

export interface RunRequest extends LoadedProject {
  /** A preview is a check that leaves the target alone and is not recorded. */
  readonly command: Command | "preview";
  readonly existing?: Job["existing"];
  readonly secrets: Secrets;
  readonly local: LocalCassandra;
  readonly signal: AbortSignal;
  readonly preview?: {
    readonly rows: number;
    take(table: string, rows: PreviewRow[]): Promise<void> | void;
  };
  onProgress(progress: Progress): void;
}

/** Runs a command on a project. The command line and the window both come through here. */
export async function runProject(
  request: RunRequest,
): Promise<{ report: Report; run?: RunSummary }> {
  const { path, project, secrets, local, preview, existing } = request;
  for (const name of Object.keys(existing ?? {})) tableNamed(project, name);
  const isPreview = request.command === "preview";
  const command = request.command === "preview" ? "check" : request.command;

  // Taken before anything is read, so that no write of ours beats a later one by the application.
  const started = new Date();
  const writeTime = `${started.getTime()}000`;
  const startedAt = started.toISOString();
  const now = (command === "verify" && (await lastMigration(path))?.now) || startedAt;
  const folder = isPreview
    ? undefined
    : await RunFolder.create({ command, project: path, startedAt, now, writeTime });

  async function answer(asked: EngineRequest): Promise<string | undefined> {
    if (asked.kind === "local") return asked.needed ? local.start() : local.startIfUsed();
    if (asked.kind === "rows") await preview?.take(asked.table, asked.rows);
    else await folder?.beginWriting(asked.empty);
    return undefined;
  }

  const report = await withWorkspace((workspaceFolder) => {
    const job = {
      command,
      project,
      projectFolder: dirname(path),
      secrets,
      existing,
      withoutTarget: isPreview,
      previewRows: preview?.rows ?? 0,
      workspaceFolder,
      rejectsFile: folder?.rejectsFile,
      now,
      writeTime,
    };
    return runOnThread(job, { progress: request.onProgress, answer }, request.signal);
  }).catch((error: unknown) => failedReport(problemOf(error)));
  return { report, run: await folder?.end(report) };
}
