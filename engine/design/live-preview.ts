import type { LivePreview } from "../../app/design";
import type { DesignContext } from "../../app/design-contract";
import type { PreviewRow } from "../../app/engine-contract";
import { certain } from "../../app/failure";
import type { TableReport } from "../../app/report";
import { figure, listed, plural } from "../../app/words";
import { check } from "../check/check";
import type { Extracted } from "../extract/extract";
import { type PlannedSource, type PlannedTable, makePlan } from "../plan/plan";
import { preview } from "../preview";
import type { Run } from "../run";
import { shape } from "../shape/shape";
import type { Workspace } from "../workspace/workspace";
import { type Input, MOST_PARTNERS, narrow } from "./narrowing";
import type { Sample, Shelf } from "./samples";

const ROWS_SHOWN = 200;

export interface PreviewRequest {
  readonly name: string;
  readonly whole: boolean;
  readonly context: DesignContext;
  readonly shelf: Shelf;
  readonly workspace: Workspace;
  readonly signal: AbortSignal;
}

/** Plans, shapes and checks one table just as a run would, but over rows that were read before. */
export async function livePreview(request: PreviewRequest): Promise<LivePreview> {
  const { whole, shelf } = request;
  const { run, samples, rows, notices } = runOverSamples(request);
  const plan = await makePlan(run);
  const planned = certain(plan.tables[0], "the table");
  const sources = new Map(
    plan.sources.map((source) => [
      source.name,
      asPlanned(certain(samples.get(source.name), source.name), source),
    ]),
  );
  const all = planned.inputs.map(({ source }) => certain(sources.get(source), source));
  const used = await narrow(planned, all, whole, shelf, run);

  // A source that is used twice may be narrowed in two ways, so each input gets a name of its own.
  const inputs = planned.inputs.map((input, index) => ({ ...input, source: `\0${index}` }));
  const extracted = new Map<string, Extracted>(sources);
  inputs.forEach(({ source }, index) => extracted.set(source, certain(used[index], source)));
  const checked = await check(await shape({ ...planned, inputs }, extracted, run), undefined, run);
  await preview(checked.shaped, run);

  const sample = basisOf(planned, all, used);
  return {
    table: sample ? withoutArtefacts(checked.report, planned, all) : checked.report,
    rows,
    sample,
    notices: [...new Set([...all.flatMap((input) => input.notices), ...notices])],
  };
}

/** A run that reaches no server: its sources are the samples, and it has no target. */
function runOverSamples({ name, context, shelf, workspace, signal }: PreviewRequest) {
  const samples = new Map<string, Sample>();
  const rows: PreviewRow[] = [];
  const notices: string[] = [];
  const now = new Date();
  const table = certain(context.project.tables[name], name);
  const run: Run = {
    job: {
      ...context,
      project: { ...context.project, tables: { [name]: table } },
      command: "check",
      withoutTarget: true,
      previewRows: ROWS_SHOWN,
      workspaceFolder: "",
      now: now.toISOString(),
      writeTime: `${now.getTime()}000`,
    },
    workspace,
    signal,
    connector: {
      async open(source, sourceName) {
        const sample = await shelf.sample(source);
        samples.set(sourceName, sample);
        return sample.plan.open;
      },
    },
    async ask(request) {
      if (request.kind === "rows") rows.push(...request.rows);
      return undefined;
    },
    notice: (text) => void notices.push(text),
    progress() {},
    atEnd() {},
  };
  return { run, samples, rows, notices };
}

/** A sample with only the columns that a run would read, so that examples look the same in both. */
function asPlanned(sample: Sample, plan: PlannedSource): Sample {
  const columns = [...sample.columns].filter(([index]) => plan.needed.includes(index));
  return { ...sample, plan, columns: new Map(columns) };
}

const isPartial = (all?: Sample, used?: Input) => all?.cutOff || all?.read !== used?.read;

/** Says what a preview rests on, unless that is all the data. */
function basisOf(table: PlannedTable, all: readonly Sample[], used: readonly Input[]) {
  if (!all.some((sample, index) => isPartial(sample, used[index]))) return undefined;
  const clauses = all.map((sample, index) => {
    const { alias } = certain(table.inputs[index], "an input");
    const { read } = certain(used[index], alias);
    const whole = `${sample.cutOff ? "the first " : ""}${plural(sample.read, "row")} of ${alias}`;
    if (index > 0) return sample.cutOff ? whole : `all ${whole}`;
    if (read === sample.read) return sample.cutOff ? whole : `all ${whole}`;
    return `${figure(read)} of ${sample.cutOff ? "" : "the "}${whole}`;
  });
  const [from, ...joined] = clauses;
  const others = all.slice(1);
  return [
    `This preview rests on ${from}${joined.length > 0 ? `, matched against ${listed(joined)}` : ""}.`,
    used.some((input) => input.capped) &&
      `Each row shows at most ${figure(MOST_PARTNERS)} of its matches.`,
    others.some(({ cutOff }) => cutOff) && "Rows whose match may lie further on are left out.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** A joined row that a sample leaves unused may well be used by the rows outside it. */
function withoutArtefacts(
  report: TableReport,
  table: PlannedTable,
  all: readonly Sample[],
): TableReport {
  const joins = Object.entries(report.joins).map(([alias, join]) => {
    const input = table.inputs.findIndex((one) => one.alias === alias);
    return [alias, { ...join, read: all[input]?.read ?? join.read, unused: 0 }] as const;
  });
  const findings = report.findings.filter(({ code }) => code !== "unused");
  return { ...report, joins: Object.fromEntries(joins), findings };
}
