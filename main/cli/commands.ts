import { once } from "node:events";
import { layoutOf } from "../../app/cql/layout";
import { schemaText } from "../../app/cql/text";
import type { Command } from "../../app/engine-contract";
import { Failure, failureOf } from "../../app/failure";
import { parseMemory, parseRate, parseThreads } from "../../app/limits";
import { aloneIn } from "../../app/project/user-types";
import { type Report, exitStatusOf } from "../../app/report";
import { figure, plural } from "../../app/words";
import { type LoadedProject, loadProject, tableNamed } from "../host/project-file";
import type { RunRequest } from "../host/run-project";
import type { Invocation } from "./invocation";
import { previewJson, previewTable } from "./preview-text";
import { consentTo } from "./repair";
import { findingText, reportText } from "./report-text";
import { print, say, sayProblem } from "./terminal";

/** Each command gives its exit status, or throws a failure. */

export async function printReport(report: Report, json: boolean | undefined): Promise<number> {
  const isOnlyError = report.error && !report.uncountedWrites && !Object.keys(report.tables).length;
  if (json) await print(JSON.stringify(report, null, 2));
  else if (!isOnlyError) await print(reportText(report));
  if (report.error) sayProblem(report.error);
  if (report.resumable) say("What was finished is kept. To go on, migrate again with --resume.");
  return exitStatusOf(report);
}

export interface RunOptions {
  readonly json?: boolean;
  readonly empty?: readonly string[];
  readonly recreate?: readonly string[];
  readonly resume?: boolean;
  readonly repair?: boolean;
  readonly overwrite?: boolean;
  readonly deleteExtra?: boolean;
  readonly dryRun?: boolean;
  readonly rate?: string;
  readonly memory?: string;
  readonly threads?: string;
}

export async function runCommand(
  invocation: Invocation,
  command: Command,
  path: string,
  options: RunOptions,
): Promise<number> {
  const { json, empty = [], recreate = [], resume, rate, memory, threads } = options;
  const { repair, overwrite = false, deleteExtra = false, dryRun = false } = options;
  if (!repair && (overwrite || deleteExtra || dryRun)) {
    throw new Failure("usage", "--overwrite, --delete-extra and --dry-run go with --repair.");
  }
  const consent: RunRequest["consent"] = repair
    ? (tables) => consentTo(tables, { overwrite, deleteExtra }, dryRun)
    : undefined;
  const both = empty.find((name) => recreate.includes(name));
  if (both) throw new Failure("usage", `"${both}" is given to both --empty and --recreate.`);
  const existing = Object.fromEntries([
    ...empty.map((name) => [name, "empty"] as const),
    ...recreate.map((name) => [name, "recreate"] as const),
  ]);
  const limits = {
    rate: rate === undefined ? undefined : parseRate(rate, "--rate"),
    memoryMib: memory === undefined ? undefined : parseMemory(memory, "--memory"),
    threads: threads === undefined ? undefined : parseThreads(threads, "--threads"),
  };
  const report = await invocation.run({
    ...(await loadProject(path)),
    command,
    existing,
    limits,
    resume,
    consent,
  });
  return printReport(report, json);
}

export async function previewCommand(
  invocation: Invocation,
  { path, project }: LoadedProject,
  name: string,
  { limit, json }: { limit: number; json?: boolean },
): Promise<number> {
  const table = tableNamed(project, name);
  const { columns } = layoutOf(table);
  const format = json ? previewJson : previewTable;
  const report = await invocation.run({
    path,
    project: aloneIn(project, name),
    command: "preview",
    preview: { rows: limit, take: (_, rows) => print(format(columns, rows)) },
  });
  if (report.error) throw failureOf(report.error);

  const { ledger, findings = [] } = report.tables[name] ?? {};
  const stored = ledger?.stored ?? 0;
  say(`${figure(Math.min(limit, stored))} of ${plural(stored, "row")} shown.`);
  for (const finding of findings) say(findingText(finding));
  for (const notice of report.notices) say(`Notice: ${notice}`);
  return 0;
}

export async function cqlCommand(path: string): Promise<number> {
  await print(schemaText((await loadProject(path)).project));
  return 0;
}

export async function localCommand({ local, signal, localStopped }: Invocation): Promise<number> {
  const stopped = once(signal, "abort").then(() => undefined);
  const address = await Promise.race([local.start(), stopped]);
  if (address === undefined) return 1;
  await print(address);
  say("The local Cassandra is running. Press Ctrl-C to stop it.");
  await Promise.race([stopped, localStopped]);
  if (signal.aborted) return 0;
  throw new Failure("local-cassandra", "The local Cassandra stopped by itself.");
}
