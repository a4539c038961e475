import { certain } from "../../app/failure";
import type { Finding } from "../../app/findings";
import type { JoinReport } from "../../app/report";
import { plural } from "../../app/words";
import { entryKey } from "../shape/folding";
import { KEPT, REJECTED, type Shaped, type ShapedNest, idName, linkNames } from "../shape/shaped";
import { allOf, literal } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { checkJoins, unusedFinding } from "./join-findings";
import { type Selection, countOf, examplesOf, resultsWhere } from "./records";
import { acceptableLosses } from "./row-findings";

/**
 * Counts what became of the rows of every nest in a table, and adds each nested source to `joins`.
 * It goes by its own name there, or after its column's if another source has that name.
 */
export async function checkNests(
  parent: Shaped,
  joins: Record<string, JoinReport>,
  workspace: Workspace,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const nest of parent.nests) {
    const { path: column } = nest.plan;
    const { alias } = certain(nest.table.inputs[0], "the nested source");
    const own = await checkChildren(nest, parent, workspace);
    const joined = await checkJoins(nest, workspace);
    for (const [name, report] of [[alias, own.report] as const, ...joined.reports]) {
      joins[Object.hasOwn(joins, name) ? `${column}.${name}` : name] = report;
    }
    const found = [
      ...(await entryCollisions(nest, workspace)),
      ...(await acceptableLosses(nest, workspace)),
      ...own.findings,
      ...joined.findings,
    ];
    for (const { source = alias, message, ...finding } of found) {
      findings.push({ ...finding, source, column, message: `In ${column}: ${lowered(message)}` });
    }
    findings.push(...(await checkNests(nest, joins, workspace)));
  }
  return findings;
}

const lowered = (sentence: string) => sentence.charAt(0).toLowerCase() + sentence.slice(1);

async function checkChildren(nest: ShapedNest, parent: Shaped, workspace: Workspace) {
  const { plan, table, inputs, results, rules } = nest;
  const id = idName(0);
  const unusedRows: Selection = {
    from: `(SELECT ${id}, NULL AS fate FROM ${results} GROUP BY ${id}
      HAVING NOT bool_or(${KEPT} OR ${REJECTED}))`,
    where: "true",
    inputs: [0],
    keyed: false,
    reason: literal("appears in no row of the table"),
  };
  const unused = await countOf(unusedRows, workspace);
  const findings: Finding[] = [];
  if (unused > 0) {
    const examples = await examplesOf(nest, [unusedRows], workspace);
    const { alias } = certain(table.inputs[0], "the nested source");
    findings.push({ ...unusedFinding(unused, alias), count: unused, examples });
  }

  const { rejected } = await workspace.counts(`${results} WHERE ${REJECTED}`, {
    rejected: `count(DISTINCT ${id})`,
  });
  const parents = `(SELECT * FROM ${parent.results} WHERE ${KEPT}) parent`;
  const linked = linkNames(plan).map((name) => `parent.${name.parent} = child.${name.child}`);
  const report: JoinReport = {
    read: certain(inputs[0], "the nested source").read,
    rejected,
    unused,
    offered: await workspace.count(parents),
    matched: await workspace.count(`${parents} SEMI JOIN ${nest.staged} child ON ${allOf(linked)}`),
    rules: [...rules],
  };
  return { report, findings };
}

async function entryCollisions(nest: ShapedNest, workspace: Workspace): Promise<Finding[]> {
  const { plan, table, results } = nest;
  const count = await workspace.count(`${results} WHERE fate = 'overwritten'`);
  if (count === 0) return [];
  const { duplicates } = table;
  const key = entryKey(nest).join(", ");
  // The entries of the first few contested keys, so that each example has its rival beside it.
  const contested = `(SELECT * FROM ${results} WHERE ${KEPT} OR fate = 'overwritten'
    QUALIFY count(*) OVER (PARTITION BY ${key}) > 1 ORDER BY ${key}, fate NULLS FIRST LIMIT 6)`;
  const isMap = plan.collection.kind === "map";
  const what = isMap ? "key" : "value";
  const rival = duplicates ? "is kept" : `another entry of ${plan.path} has this ${what}`;
  const reason = `coalesce(reason, ${literal(rival)})`;
  const selection = { ...resultsWhere(nest, "true"), from: contested, reason, byKey: true };
  const entries = plural(count, "entry", "entries");
  const shared = `another with the same ${what} in one ${plan.collection.kind}`;
  const apart = isMap ? "Choose a key that tells them apart" : "Add a field that tells them apart";
  const finding: Finding = {
    code: "key-collision",
    count,
    severity: "loss",
    accepted: duplicates !== undefined,
    message: duplicates
      ? `${entries} will give way to ${shared}: the ${duplicates.keep} one is kept.`
      : `${entries} would be overwritten by ${shared}.`,
    fix: duplicates ? undefined : `${apart}, use a list, or set "duplicates" to say which is kept.`,
    examples: await examplesOf(nest, [selection], workspace, 6),
  };
  return [finding];
}
