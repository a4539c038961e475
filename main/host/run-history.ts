import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import * as z from "zod";
import { type Command, type OwnWrite, commandSchema } from "../../app/engine-contract";
import { Failure, messageOf } from "../../app/failure";
import type { PastRun, RunSummary } from "../../app/host-contract";
import { type Report, failedReport, reportSchema } from "../../app/report";
import { heldHere, isHeld } from "./holders";
import { inHome, jsonText, privateFolder, readStored, writeWhole } from "./home";
import { resumableRun } from "./kept-workspace";

const RUN_FORMAT = 1;
const RUN_ID = /^\d{8}T\d{9}Z-[0-9a-f]{4}$/;

const runRecordSchema = z.object({
  format: z.literal(RUN_FORMAT),
  command: commandSchema,
  /** The path of the project file. */
  project: z.string(),
  startedAt: z.string(),
  now: z.string(),
  writeTime: z.string(),
  /** Whether it went on with an earlier migration, whose `now` and `writeTime` it has. */
  resumes: z.boolean().optional(),
  repairs: z.boolean().optional(),
  /** The process that made the run. */
  pid: z.number().optional(),
  /** Whether each table was empty. It is there once the run has begun to write. */
  empty: z.record(z.string(), z.boolean()).optional(),
  /** It is there once the run has ended. */
  seconds: z.number().optional(),
});
type RunRecord = z.infer<typeof runRecordSchema>;

const fileOf = (id: string, name: string) => inHome("runs", id, name);
const rejectsOf = (id: string) => fileOf(id, "rejects.jsonl");

/** The folder in which one run leaves its record, its report and its rejects. */
export class RunFolder {
  private readonly started = performance.now();

  private constructor(
    readonly id: string,
    private record: RunRecord,
  ) {}

  static async create(facts: Omit<RunRecord, "format">): Promise<RunFolder> {
    const id = `${facts.startedAt.replace(/[-:.]/g, "")}-${randomBytes(2).toString("hex")}`;
    await privateFolder(inHome("runs", id));
    const folder = new RunFolder(id, { format: RUN_FORMAT, ...facts });
    heldHere.add(id);
    await folder.note({ pid: process.pid });
    return folder;
  }

  get rejectsFile(): string {
    return rejectsOf(this.id);
  }

  get hasBegunWriting(): boolean {
    return this.record.empty !== undefined;
  }

  beginWriting(empty: Record<string, boolean>): Promise<void> {
    return this.note({ empty });
  }

  /** Keeps the report, after adding what only the host knows. */
  async end(report: Report): Promise<RunSummary> {
    if (report.error && this.hasBegunWriting) allowForWrites(report);
    try {
      await this.note({ seconds: Math.round(performance.now() - this.started) / 1000 });
      await writeWhole(fileOf(this.id, "report.json"), jsonText(report));
    } catch (error) {
      // On a full disk, the run's own account is worth more than this failure.
      report.notices.push(`This report is not in the history. ${messageOf(error)}`);
    } finally {
      heldHere.delete(this.id);
    }
    return { ...summaryOf(this.id, this.record, report.status), resumable: report.resumable };
  }

  private note(facts: Partial<RunRecord>): Promise<void> {
    this.record = { ...this.record, ...facts };
    return writeWhole(fileOf(this.id, "run.json"), jsonText(this.record));
  }
}

/** Rows may have been written, so the verdict must not say that none was. */
export function allowForWrites(report: Report): void {
  const counted = Object.values(report.tables).some(({ written }) => written !== undefined);
  if (!counted) report.uncountedWrites = true;
}

function summaryOf(id: string, record: RunRecord, status: Report["status"]): RunSummary {
  const { command, startedAt, seconds, resumes, repairs } = record;
  return { id, command, startedAt, seconds, status, resumes, repairs };
}

async function recordOf(id: string, project: string): Promise<RunRecord | undefined> {
  if (!RUN_ID.test(id)) return undefined;
  const record = await readStored(fileOf(id, "run.json"), runRecordSchema);
  return record?.project === project ? record : undefined;
}

/** The latest first. */
async function* recordsOf(project: string) {
  const ids = await readdir(inHome("runs")).catch(() => []);
  for (const id of ids.sort().reverse()) {
    const record = await recordOf(id, project);
    if (record) yield { id, record };
  }
}

export type Times = Pick<RunRecord, "startedAt" | "now" | "writeTime">;

/**
 * The times of a run that starts now. They are taken before anything is read, so that no write of
 * ours beats a later one by the application. A verification has the `now` of the last run that wrote.
 */
export async function timesFor(command: Command, project: string): Promise<Times> {
  const started = new Date();
  const times = { startedAt: started.toISOString(), writeTime: `${started.getTime()}000` };
  for await (const { record } of command === "verify" ? recordsOf(project) : []) {
    if (record.empty) return { ...times, now: record.now };
  }
  return { ...times, now: times.startedAt };
}

/** The timestamps with which runs of a project have written. */
export async function ownWritesOf(project: string): Promise<OwnWrite[]> {
  const rounds = new Map<string, number>();
  const used = new Set<string>();
  for await (const { record } of recordsOf(project)) {
    rounds.set(record.writeTime, (rounds.get(record.writeTime) ?? 0) + 1);
    if (record.empty) used.add(record.writeTime);
  }
  return [...used].map((writeTime) => ({ writeTime, rounds: rounds.get(writeTime) ?? 1 }));
}

/** Gives nothing for a run that is still under way. */
async function reportOf(id: string, record: RunRecord): Promise<Report | undefined> {
  const { pid, startedAt, empty } = record;
  // Asked before the report is looked for, since a run may end between the two.
  const underWay = pid !== undefined && isHeld(id, pid, Date.parse(startedAt));
  const file = fileOf(id, "report.json");
  if (existsSync(file)) {
    const message = `The report ${file} is damaged, or is from another version of Widerow.`;
    return (await readStored(file, reportSchema)) ?? failedReport({ code: "workspace", message });
  }
  if (underWay) return undefined;
  const report = failedReport({
    code: "interrupted",
    message: "Widerow ended before this run did.",
    hint: empty && "It had begun to write, so Cassandra may hold some of its rows, unverified.",
  });
  return { ...report, uncountedWrites: empty && true };
}

/** The runs of a project that have ended, the latest first. */
export async function pastRuns(project: string): Promise<RunSummary[]> {
  const runs: RunSummary[] = [];
  for await (const { id, record } of recordsOf(project)) {
    const report = await reportOf(id, record);
    if (report) runs.push(summaryOf(id, record, report.status));
  }
  const resumable = await resumableRun(project);
  return runs.map((run) => (run.id === resumable ? { ...run, resumable: true } : run));
}

async function knownRecord(id: string, project: string): Promise<RunRecord> {
  const record = await recordOf(id, project);
  if (!record) throw new Failure("not-found", `This project has no run "${id}".`);
  return record;
}

export async function pastRun(id: string, project: string): Promise<PastRun> {
  const record = await knownRecord(id, project);
  const report = await reportOf(id, record);
  if (!report) throw new Failure("usage", `The run "${id}" is still under way.`);
  return { run: summaryOf(id, record, report.status), report };
}

export async function rejectsFileOf(id: string, project: string): Promise<string> {
  await knownRecord(id, project);
  return rejectsOf(id);
}
