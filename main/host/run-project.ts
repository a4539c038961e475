import { dirname } from "node:path";
import type { Checkpoint } from "../../app/checkpoint";
import type { Command, Job, PreviewRow } from "../../app/engine-contract";
import { isInputProblem, messageOf, problemOf } from "../../app/failure";
import type { RunSummary } from "../../app/host-contract";
import type { Progress } from "../../app/progress";
import type { RepairChoice } from "../../app/repair";
import { type Report, type TableRepair, failedReport } from "../../app/report";
import type { LocalCassandra } from "../local-cassandra/local-cassandra";
import { type EngineListener, runOnThread } from "./engine-thread";
import { KeptWorkspace, discardWorkspaces, resumableRun } from "./kept-workspace";
import { limitsOf } from "./limits";
import { type LoadedProject, tableNamed } from "./project-file";
import { checkpointFor, resumed } from "./resumable";
import { RunFolder, type Times, allowForWrites, ownWritesOf, timesFor } from "./run-history";
import type { Secrets } from "./secrets";
import { sweepWorkspaces, withWorkspace } from "./workspaces";

export interface RunRequest extends LoadedProject {
  /** A preview is a check that leaves the target alone and is not recorded. */
  readonly command: Command | "preview";
  readonly existing?: Job["existing"];
  readonly limits?: Job["limits"];
  /** Has a migration go on with the latest one that did not end. */
  readonly resume?: boolean;
  readonly secrets: Secrets;
  readonly local: LocalCassandra;
  readonly signal: AbortSignal;
  readonly preview?: {
    readonly rows: number;
    take(table: string, rows: PreviewRow[]): Promise<void> | void;
  };
  /** Makes a verification a repair. It is shown what differs, and says what may be changed. */
  consent?(tables: readonly TableRepair[]): Promise<RepairChoice | undefined>;
  onProgress(progress: Progress): void;
}

interface Ended {
  readonly report: Report;
  readonly run?: RunSummary;
}

/** Runs a command on a project. The command line and the window both come through here. */
export async function runProject(asked: RunRequest): Promise<Ended> {
  const { path, project, command, existing = {} } = asked;
  for (const name of Object.keys(existing)) tableNamed(project, name);
  const request = { ...asked, limits: limitsOf(project, asked.limits) };

  if (command === "migrate") return migrate(request);
  if (command !== "preview") return compare(request, command);
  return { report: await inScratch(request, await timesFor("check", path)) };
}

const failed = (error: unknown) => failedReport(problemOf(error));

/** A workspace that will not go must not cost a run its report. */
function tidying(removal: Promise<void>, { notices }: Report): Promise<unknown> {
  return removal.catch((error: unknown) =>
    notices.push(`A copy of the sources is left on this machine: ${messageOf(error)}`),
  );
}

/** Runs the engine in a workspace that goes when the run ends. */
function inScratch(request: RunRequest, { now, writeTime }: Times, folder?: RunFolder) {
  return withWorkspace(async (workspaceFolder) => {
    const repair = isRepair(request) ? { ownWrites: await ownWritesOf(request.path) } : undefined;
    return runEngine(request, { workspaceFolder, now, writeTime, repair }, folder);
  }).catch(failed);
}

const isRepair = ({ command, consent }: RunRequest) => command === "verify" && Boolean(consent);

async function compare(request: RunRequest, command: "check" | "verify"): Promise<Ended> {
  const { path } = request;
  const times = await timesFor(command, path);
  const repairs = isRepair(request) || undefined;
  const folder = await RunFolder.create({ command, project: path, ...times, repairs });
  const report = await inScratch(request, times, folder);
  // The target is as it should be, so an unfinished migration has nothing left to do.
  if (report.status === "verified") await tidying(discardWorkspaces(path), report);
  return { report, run: await folder.end(report) };
}

async function migrate(request: RunRequest): Promise<Ended> {
  const { path, project, existing = {}, resume } = request;
  const { startedAt, ...ownTimes } = await timesFor("migrate", path);
  await sweepWorkspaces();
  let workspace = resume ? await KeptWorkspace.latest(path) : undefined;
  let report: Report | undefined;
  try {
    const checkpoint = workspace
      ? resumed(await workspace.checkpoint(), project, existing)
      : checkpointFor(project, { ...ownTimes, existing });
    const { now, writeTime } = checkpoint;
    const facts = { project: path, startedAt, now, writeTime, resumes: resume || undefined };
    // One that has begun to write stays until this one does, in case --resume was only forgotten.
    if (!resume) await discardWorkspaces(path, (earlier) => earlier?.empty !== undefined);
    const folder = await RunFolder.create({ command: "migrate", ...facts });
    await workspace?.passTo(folder.id);
    const held = (workspace ??= await KeptWorkspace.create(path, folder.id));

    const own = { workspaceFolder: held.folder, now, writeTime, checkpoint };
    const keep = (reached: Checkpoint) => held.keep(reached);
    const asResumed = { ...request, existing: checkpoint.existing };
    report = await runEngine(asResumed, own, folder, keep).catch(failed);

    const { error } = report;
    if (checkpoint.empty) allowForWrites(report);
    // What is wrong with the input must be changed, and then a resume would be refused.
    const hopeless = error && isInputProblem(error) && !resume && !folder.hasBegunWriting;
    if (error && !hopeless && held.resumable) report.resumable = true;
    else await tidying(held.remove(), report);
    if (report.status === "blocked" && (await resumableRun(path))) {
      report.notices.push(
        "An earlier migration of this project did not finish. The rows in the target may be its own: resume it to go on.",
      );
    }
    return { report, run: await folder.end(report) };
  } finally {
    if (!report || report.resumable) await workspace?.release();
  }
}

async function runEngine(
  request: RunRequest,
  own: Pick<Job, "workspaceFolder" | "now" | "writeTime" | "checkpoint" | "repair">,
  folder: RunFolder | undefined,
  keep?: (checkpoint: Checkpoint) => Promise<void>,
): Promise<Report> {
  const { path, project, command, secrets, local, preview, existing, limits } = request;
  const job: Job = {
    ...own,
    command: command === "preview" ? "check" : command,
    project,
    projectFolder: dirname(path),
    secrets,
    existing,
    limits,
    withoutTarget: command === "preview",
    previewRows: preview?.rows ?? 0,
    rejectsFile: folder?.rejectsFile,
  };
  const answer: EngineListener["answer"] = async (asked) => {
    switch (asked.kind) {
      case "local":
        return { address: await (asked.needed ? local.start() : local.startIfUsed()) };
      case "repair":
        return { choice: await request.consent?.(asked.tables) };
      case "rows":
        await preview?.take(asked.table, asked.rows);
        return {};
      case "checkpoint":
        await keep?.(asked.checkpoint);
        return {};
      case "writing":
        await folder?.beginWriting(asked.empty);
        if (command === "migrate") await discardWorkspaces(path);
        return {};
    }
  };
  return runOnThread(job, { progress: request.onProgress, answer }, request.signal);
}
