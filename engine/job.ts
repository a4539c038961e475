import type { Job } from "../app/engine-contract";
import { problemOf } from "../app/failure";
import { blocks } from "../app/findings";
import { REPORT_FORMAT, type Report, type Status, failedReport } from "../app/report";
import { reachTarget } from "./cassandra/target";
import type { Checked } from "./check/check";
import { writeRejects } from "./check/rejects";
import { requireDisk } from "./extract/disk-need";
import { extract } from "./extract/extract";
import { load } from "./load/load";
import { makePlan } from "./plan/plan";
import { preview } from "./preview";
import { type Claim, claimsOf, prove, warnOfClaims } from "./queries/prove";
import { savedQueries } from "./queries/saved";
import { repair } from "./repair/repair";
import { Journal } from "./resume/journal";
import { resumedConnector } from "./resume/sources";
import { stageOnce } from "./resume/tables";
import { requireSameTarget } from "./resume/target";
import type { HostLink, Run } from "./run";
import { verify } from "./verify/verify";
import { Workspace } from "./workspace/workspace";

/** Runs a job. Whatever happens, the answer is a report of how far it came. */
export async function runJob(job: Job, link: HostLink): Promise<Report> {
  const report: Report = {
    format: REPORT_FORMAT,
    status: "failed",
    tables: {},
    sources: {},
    notices: [],
  };
  const closers: (() => unknown)[] = [];
  try {
    const workspace = await Workspace.open(job.workspaceFolder, link.signal, job.limits?.memoryMib);
    closers.push(() => workspace.close());
    const notice = (text: string) =>
      void (report.notices.includes(text) || report.notices.push(text));
    const journal = new Journal(job, link, workspace, report);
    const resumed = journal.state.round > 0;
    const run: Run = {
      ...link,
      job,
      workspace,
      resumed,
      snapshots: journal.snapshots,
      connector: resumed ? resumedConnector(journal, () => run) : undefined,
      notice,
      atEnd: (close) => closers.push(close),
    };
    report.status = await stages(run, report, journal);
    return report;
  } catch (error) {
    const { status, error: problem } = failedReport(problemOf(link.signal.reason ?? error));
    return { ...report, status, error: problem };
  } finally {
    await Promise.allSettled(closers.map(async (close) => close()));
  }
}

async function stages(run: Run, report: Report, journal: Journal): Promise<Status> {
  await journal.rewind();
  // A preview has no business with the saved queries.
  const saved = run.job.withoutTarget ? undefined : savedQueries(run);
  const plan = await makePlan(run, saved?.needs);
  if (!run.resumed) await requireDisk(plan, run);
  const target = await reachTarget(plan.tables, run, journal.state.cleared);
  report.target = target?.summary;
  if (target) await requireSameTarget(plan.tables, target, run, journal);

  const sources = await extract(plan.sources, run, report, journal);
  const tables: Checked[] = [];
  for (const table of plan.tables) {
    const checked = await stageOnce(table, sources, target, run, journal);
    report.tables[table.name] = checked.report;
    tables.push(checked);
    await preview(checked.shaped, run);
  }
  report.rejects = await writeRejects(tables, run);
  const claims = saved ? await claimsOf(saved, sources, tables, run) : new Map<string, Claim>();

  const blocked = tables.some((table) => table.report.findings.some(blocks));
  if (blocked || run.job.command === "check") warnOfClaims(claims, run);
  if (blocked) return "blocked";
  if (run.job.command === "check" || !target) return "checked";
  if (run.job.command === "migrate") await load(tables, target, run, journal);
  if (run.job.repair) await repair(tables, target, run);
  else {
    for (const table of tables.filter((one) => !one.report.verified)) {
      await verify(table, target, run);
      await journal.save();
    }
  }
  for (const [name, claim] of claims) {
    const proof = await prove(name, claim, target, run);
    const sql = run.job.project.queries?.[name]?.sql;
    report.queries = { ...report.queries, [name]: { ...proof, sql } };
  }
  const answersDiffer = Object.values(report.queries ?? {}).some(
    ({ status }) => status === "failed",
  );
  return tables.every((table) => table.report.verified) && !answersDiffer
    ? "verified"
    : "different";
}
