import type { Job } from "../app/engine-contract";
import { problemOf } from "../app/failure";
import { blocks } from "../app/findings";
import { REPORT_FORMAT, type Report, type Status, failedReport } from "../app/report";
import { reachTarget } from "./cassandra/target";
import { type Checked, check } from "./check/check";
import { writeRejects } from "./check/rejects";
import { extract } from "./extract/extract";
import { load } from "./load/load";
import { makePlan } from "./plan/plan";
import { preview } from "./preview";
import { type Claim, claimsOf, prove, warnOfClaims } from "./queries/prove";
import { savedQueries } from "./queries/saved";
import type { HostLink, Run } from "./run";
import { shape } from "./shape/shape";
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
    const workspace = await Workspace.open(job.workspaceFolder, link.signal);
    closers.push(() => workspace.close());
    const notice = (text: string) =>
      void (report.notices.includes(text) || report.notices.push(text));
    const run: Run = { ...link, job, workspace, notice, atEnd: (close) => closers.push(close) };
    report.status = await stages(run, report);
    return report;
  } catch (error) {
    const { status, error: problem } = failedReport(problemOf(link.signal.reason ?? error));
    return { ...report, status, error: problem };
  } finally {
    await Promise.allSettled(closers.map(async (close) => close()));
  }
}

async function stages(run: Run, report: Report): Promise<Status> {
  // A preview has no business with the saved queries.
  const saved = run.job.withoutTarget ? undefined : savedQueries(run);
  const plan = await makePlan(run, saved?.needs);
  const target = await reachTarget(plan.tables, run);
  report.target = target?.summary;

  const sources = await extract(plan.sources, run, report);
  const tables: Checked[] = [];
  for (const table of plan.tables) {
    const checked = await check(await shape(table, sources, run), target, run);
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
  if (run.job.command === "migrate") await load(tables, target, run);
  for (const table of tables) await verify(table, target, run);
  for (const [name, claim] of claims) {
    report.queries = { ...report.queries, [name]: await prove(name, claim, target, run) };
  }
  const answersDiffer = Object.values(report.queries ?? {}).some(
    ({ status }) => status === "failed",
  );
  return tables.every((table) => table.report.verified) && !answersDiffer
    ? "verified"
    : "different";
}
