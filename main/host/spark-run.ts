import { type ChildProcessByStdio, spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import type { Command } from "../../app/engine-contract";
import { Failure, type Problem, messageOf, problemOf } from "../../app/failure";
import type { RunSummary } from "../../app/host-contract";
import { type Progress, progressSchema } from "../../app/progress";
import { secretVariable } from "../../app/project/connections";
import { type Report, failedReport, reportSchema } from "../../app/report";
import { PROGRESS_MARK, type SparkJob, type SparkLaunch } from "../../app/spark/calls";
import { JOB_FILE, requireJob, submitArguments } from "../../app/spark/submit";
import type { DesignThread } from "./design-thread";
import { readStored } from "./home";
import { withoutSecrets } from "./processes";
import type { LoadedProject } from "./project-file";
import { RunFolder, type Times, timesFor } from "./run-history";
import type { Secrets } from "./secrets";

export interface SparkRequest extends LoadedProject {
  readonly command: Command;
  readonly launch: SparkLaunch;
  readonly design: DesignThread;
  readonly secrets: Secrets;
  readonly signal: AbortSignal;
  onProgress(progress: Progress): void;
}

const STOPPED: Problem = { code: "interrupted", message: "The run was stopped." };

/** Windows has only a batch file, whose arguments no quoting makes safe. */
export function findSparkSubmit(): string | undefined {
  if (process.platform === "win32") return undefined;
  const { SPARK_HOME, PATH = "" } = process.env;
  const folders = [...(SPARK_HOME ? [join(SPARK_HOME, "bin")] : []), ...PATH.split(delimiter)];
  return folders
    .filter(Boolean)
    .map((folder) => join(folder, "spark-submit"))
    .find((path) => existsSync(path));
}

/** Exports the project, submits the job from this machine, and keeps the run as any other. */
export async function runOnSpark(
  request: SparkRequest,
): Promise<{ report: Report; run: RunSummary }> {
  const { path, project, command, secrets, design } = request;
  const program = findSparkSubmit();
  if (!program) {
    const hint = "Put it on the PATH or set SPARK_HOME, or save the job and submit it elsewhere.";
    throw new Failure("usage", "spark-submit is not installed on this machine.", { hint });
  }
  const job = requireJob(
    await design.ask("sparkJob", {}, { project, projectFolder: dirname(path), secrets }),
  );
  const times = await timesFor(command, path);
  const run = await RunFolder.create({ command, project: path, ...times });
  const report = await submit(program, job, times, run, request).catch((error: unknown) =>
    failedReport(problemOf(error)),
  );
  return { report, run: await run.end(report) };
}

async function submit(
  program: string,
  job: SparkJob,
  { now, writeTime }: Times,
  run: RunFolder,
  request: SparkRequest,
): Promise<Report> {
  const { command, launch, secrets, signal } = request;
  const folder = dirname(run.rejectsFile);
  const [file, logFile] = [join(folder, JOB_FILE), join(folder, "spark.log")];
  await writeFile(file, job.python);
  if (signal.aborted) return failedReport(STOPPED);
  const args = [
    ...["--deploy-mode", "client", ...submitArguments(job, launch)],
    ...[file, command, "--results", folder, "--now", now, "--write-time", writeTime],
  ];
  // A group of its own, so that a stop reaches Python as well as Java.
  const child = spawn(program, args, {
    cwd: folder,
    env: environmentOf(job, secrets),
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const ending = await follow(child, logFile, run, request);

  const report = await readStored(join(folder, "report.json"), reportSchema);
  if (report && !(signal.aborted && report.error)) return report;
  const problem: Problem = signal.aborted
    ? STOPPED
    : { code: "workspace", message: `spark-submit ${ending}` };
  const hint = `Spark's output is in ${logFile}.`;
  return { ...report, ...failedReport({ ...problem, hint }), tables: report?.tables ?? {} };
}

/** Of the project's secrets, the job gets only those that it needs. */
function environmentOf(job: SparkJob, secrets: Secrets): NodeJS.ProcessEnv {
  const given = Object.entries(secrets).map(
    ([name, secret]) => [secretVariable(name), secret] as const,
  );
  return {
    ...withoutSecrets(),
    ...Object.fromEntries(given.filter(([variable]) => job.secrets.includes(variable))),
    ...(job.hadoopUser && { HADOOP_USER_NAME: job.hadoopUser }),
  };
}

/** Logs a job's output and passes on its progress. Says how it ended, should it leave no report. */
async function follow(
  child: ChildProcessByStdio<null, Readable, Readable>,
  logFile: string,
  run: RunFolder,
  { signal, onProgress }: SparkRequest,
): Promise<string> {
  const stop = () => stopGroup(child.pid);
  signal.addEventListener("abort", stop);
  const log = createWriteStream(logFile, { mode: 0o600 }).on("error", () => {});
  let writing: Promise<void> | undefined;
  let cause = "";
  // spark-submit passes on the job's standard error as its own standard output.
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on("line", (line) => {
      log.write(`${line}\n`);
      if (/^(Exception in thread|\S*(Error|Exception):)/.test(line)) cause ||= `: ${line}`;
      const progress = progressIn(line);
      if (progress?.stage === "load") writing ??= run.beginWriting({}).catch(() => {});
      if (progress) onProgress(progress);
    });
  }
  const ending = await once(child, "close").then(
    ([status, killer]) => `ended with ${killer ?? `status ${status}`} and no report${cause}`,
    (error: unknown) => `cannot be started: ${messageOf(error)}`,
  );
  signal.removeEventListener("abort", stop);
  await Promise.all([writing, new Promise((ended) => log.end(ended))]);
  return ending;
}

/** Python may outlive Java, which leads the group. */
function stopGroup(leader: number | undefined): void {
  try {
    if (leader) process.kill(-leader, "SIGTERM");
  } catch {
    // The last of them has just ended.
  }
}

function progressIn(line: string): Progress | undefined {
  if (!line.startsWith(`${PROGRESS_MARK}{`)) return undefined;
  try {
    return progressSchema.parse(JSON.parse(line.slice(PROGRESS_MARK.length)));
  } catch {
    // Spark's own output can cut into a line.
    return undefined;
  }
}
