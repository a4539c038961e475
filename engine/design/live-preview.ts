import type { LivePreview } from "../../app/design";
import type { DesignContext } from "../../app/design-contract";
import type { PreviewRow } from "../../app/engine-contract";
import { certain } from "../../app/failure";
import { aloneIn } from "../../app/project/user-types";
import { check } from "../check/check";
import { type PlannedSource, makePlan } from "../plan/plan";
import { userTypesFor } from "../plan/user-types";
import { preview } from "../preview";
import type { Run } from "../run";
import { shape } from "../shape/shape";
import type { Shaped } from "../shape/shaped";
import type { Workspace } from "../workspace/workspace";
import { basisOf, withoutArtefacts, withoutUnusedParents } from "./basis";
import type { Desk } from "./desk";
import { Narrowing } from "./narrowing";
import type { Sample, Shelf } from "./samples";

const ROWS_SHOWN = 200;

export interface PreviewRequest {
  readonly name: string;
  readonly whole: boolean;
  readonly context: DesignContext;
  readonly shelf: Shelf;
  /** Without it, only the user types that the project has can be used. */
  readonly desk?: Desk;
  readonly workspace: Workspace;
  readonly signal: AbortSignal;
}

/** Plans, shapes and checks one table just as a run would, but over rows that were read before. */
export async function livePreview(request: PreviewRequest): Promise<LivePreview> {
  const { whole, shelf } = request;
  const { run, samples, rows, notices } = runOverSamples(await withOneTable(request));
  const plan = await makePlan(run);
  // The samples hold no times of cells, and the preview shows none.
  const { preserved, ...planned } = certain(plan.tables[0], "the table");
  notices.push(...(preserved?.notices ?? []));
  const sources = new Map(
    plan.sources.map((source) => [
      source.name,
      asPlanned(certain(samples.get(source.name), source.name), source),
    ]),
  );
  const narrowing = new Narrowing(planned, sources, whole, shelf, run);
  await narrowing.choose();

  const uses = [...narrowing.uses.values()];
  const sample = basisOf(planned, uses);
  const table = sample ? withoutUnusedParents(narrowing.table) : narrowing.table;
  const chosen = new Map([...narrowing.uses].map(([name, use]) => [name, use.chosen]));
  const { shaped, report } = await check(await shape(table, chosen, run), undefined, run);
  await preview(shaped, run);
  return {
    table: sample ? withoutArtefacts(report, uses) : report,
    rows,
    betterTypes: betterTypesOf(shaped),
    sample,
    notices: [...new Set([...uses.flatMap(({ all }) => all.notices), ...notices])],
  };
}

function betterTypesOf({ table, suitedTypes = [] }: Shaped): LivePreview["betterTypes"] {
  return table.layout.columns.flatMap(({ name, cql, index }) => {
    const suited = suitedTypes[index] ?? "text";
    // All arithmetic on whole numbers is done in 128 bits, which its results seldom need.
    const type = suited === "varint" ? "bigint" : suited;
    // A plain copy of digits is text for a reason, as a postal code is.
    const computed = table.values[index]?.tree.kind !== "column";
    return cql === "text" && type !== "text" && computed ? [{ column: name, type }] : [];
  });
}

/** Leaves the project its one table, and declares every type that this can use. */
async function withOneTable(request: PreviewRequest): Promise<PreviewRequest> {
  const { name, context, desk, signal } = request;
  const project = aloneIn(context.project, name);
  const types = await desk?.withAccess({ ...context, project }, signal, userTypesFor);
  return {
    ...request,
    context: { ...context, project: { ...project, types: types ?? project.types } },
  };
}

/** A run that reaches no server: its sources are the samples, and it has no target. */
function runOverSamples({ context, shelf, workspace, signal }: PreviewRequest) {
  const samples = new Map<string, Sample>();
  const rows: PreviewRow[] = [];
  const notices: string[] = [];
  const now = new Date();
  const run: Run = {
    job: {
      ...context,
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
