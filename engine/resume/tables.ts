import type { Outline } from "../../app/checkpoint";
import { certain } from "../../app/failure";
import { FINDING_CODES } from "../../app/findings";
import type { Target } from "../cassandra/target";
import { type Checked, check } from "../check/check";
import { occupancy } from "../check/occupancy";
import type { Extracted } from "../extract/extract";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { shape } from "../shape/shape";
import type { Shaped, ShapedNest } from "../shape/shaped";
import type { Journal } from "./journal";

type Sources = ReadonlyMap<string, Extracted>;

/** Shapes and checks a table, unless the migration has done so before. */
export async function stageOnce(
  table: PlannedTable,
  sources: Sources,
  target: Target | undefined,
  run: Run,
  journal: Journal,
): Promise<Checked> {
  const { name } = table;
  const known = journal.state.tables.find((one) => one.name === name);
  if (!known) {
    const checked = await check(await shape(table, sources, run), target, run);
    journal.state.tables.push({
      name,
      outline: outlineOf(checked.shaped),
      report: checked.report,
      loaded: 0,
    });
    await journal.milestone();
    return checked;
  }

  const { outline, report } = known;
  // Until the first write, any rows in the target are someone else's, however lately they came.
  if (target && !journal.state.empty) {
    const occupied = await occupancy(table, target, run);
    const { findings } = report;
    report.findings = FINDING_CODES.flatMap((code) =>
      code === "target-not-empty" ? (occupied ?? []) : findings.filter((one) => one.code === code),
    );
  }
  return { shaped: restored(outline, table, sources), report };
}

function outlineOf(shaped: Shaped | ShapedNest): Outline {
  const { joins, rows, results, groups, staged, nests, parents } = shaped;
  return {
    joins: [...joins],
    rows,
    results,
    groups,
    staged,
    rules: "rules" in shaped ? shaped.rules : [],
    nests: nests.map(outlineOf),
    parents: parents && outlineOf(parents),
  };
}

function restored(outline: Outline, table: PlannedTable, sources: Sources): Shaped {
  const { joins, rows, results, groups, staged, nests, parents } = outline;
  return {
    table,
    inputs: table.inputs.map(({ source }) => certain(sources.get(source), source)),
    joins,
    rows,
    results,
    groups,
    staged,
    nests: nests.map((nest, index) => {
      const plan = certain(table.nests[index], "a nested column");
      return { ...restored(nest, plan.elements, sources), plan, rules: nest.rules };
    }),
    parents:
      parents && restored(parents, certain(table.parents?.unused, "the parents").table, sources),
  };
}
