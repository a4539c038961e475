import { certain } from "../../app/failure";
import { type Finding, acceptableLoss } from "../../app/findings";
import type { JoinReport } from "../../app/report";
import { plural } from "../../app/words";
import { KEPT, type Shaped, idName, idNames } from "../shape/shaped";
import { allOf, literal } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { fanOut } from "./fan-out";
import { type Selection, countOf, examplesOf, joinedWhere, rowsWhere } from "./records";

const distinct = (ids: readonly string[]) => `count(DISTINCT row(${ids.join(", ")}))`;

/** The counts of each join under the name of its source, and the findings of them all. */
export async function checkJoins(shaped: Shaped, workspace: Workspace, multiplies = true) {
  const reports: (readonly [string, JoinReport])[] = [];
  const findings: Finding[] = [];
  for (const [index, { alias }] of shaped.table.inputs.slice(1).entries()) {
    const join = await checkJoin(
      shaped,
      index + 1,
      multiplies ? distinct : () => "count(*)",
      workspace,
    );
    reports.push([alias, join.report]);
    findings.push(...join.findings);
  }
  return { reports, findings };
}

export function unusedFinding(count: number, source: string) {
  const message = `${plural(count, "row")} of ${source} ${count === 1 ? "appears" : "appear"} in no row of the table.`;
  return { code: "unused", severity: "notice", accepted: true, message } as const;
}

/** Counts what one join did, and says what it lost, left unused or multiplied. */
async function checkJoin(
  shaped: Shaped,
  input: number,
  countOfIds: typeof distinct,
  workspace: Workspace,
): Promise<{ report: JoinReport; findings: Finding[] }> {
  const { table, rows } = shaped;
  const { alias: source } = certain(table.inputs[input], "an input");
  const join = certain(shaped.joins[input - 1], "a join");
  const before = countOfIds(idNames(input));
  const { offered, matched, after } = await workspace.counts(`${rows} WHERE reached >= ${input}`, {
    offered: before,
    matched: `${before} FILTER (WHERE ${idName(input)} IS NOT NULL)`,
    after: countOfIds(idNames(input + 1)),
  });

  const findings: Finding[] = [];
  async function find(
    selection: Selection,
    describe: (count: number) => Omit<Finding, "count" | "source" | "examples">,
  ): Promise<number> {
    const count = await countOf(selection, workspace);
    if (count === 0) return 0;
    const examples = await examplesOf(shaped, [selection], workspace);
    findings.push({ ...describe(count), count, source, examples });
    return count;
  }
  const loss = (code: Finding["code"], message: string, fix: string) =>
    acceptableLoss(table.accept, { code, message, fix, count: 0, examples: [] });

  await find(rowsWhere(shaped, `fate = 'unmatched' AND reached = ${input}`), (count) =>
    loss(
      "unmatched",
      `The inner join drops ${plural(count, "row")} with no match in ${source}.`,
      'Make it a "left" join',
    ),
  );
  const rejected = await find(joinedWhere(shaped, input, "fate IS NOT NULL"), (count) =>
    loss(
      "bad-value",
      `${plural(count, "row")} of ${source} cannot be read, and so cannot be joined.`,
      "Mend the source",
    ),
  );
  const unused = await find(unusedRows(shaped, input), (count) => unusedFinding(count, source));
  if (after > offered) findings.push(await fanOut(shaped, input, after - offered, workspace));

  const { read } = certain(shaped.inputs[input], source);
  return { report: { read, rejected, unused, offered, matched, rules: [...join.rules] }, findings };
}

/** The joined rows that end up in a stored row, by themselves or in a group. */
function contributing({ table, rows, results, groups }: Shaped): string {
  if (!table.grouped) return `(SELECT * FROM ${rows} WHERE ${KEPT})`;
  const sameGroup = groups.map(
    (column) => `member.${column} IS NOT DISTINCT FROM stored.${column}`,
  );
  return `(SELECT * FROM ${rows} member
    SEMI JOIN (SELECT * FROM ${results} WHERE ${KEPT}) stored ON ${allOf(sameGroup)}
    WHERE member.${KEPT})`;
}

function unusedRows(shaped: Shaped, input: number): Selection {
  const all = joinedWhere(shaped, input, KEPT);
  const id = idName(input);
  const used = [`SELECT ${id} FROM ${contributing(shaped)}`];
  const asParent = shaped.table.parents?.unused?.inputs.indexOf(input) ?? -1;
  if (shaped.parents && asParent >= 0) {
    used.push(`SELECT ${idName(asParent)} FROM ${contributing(shaped.parents)}`);
  }
  const from = `(SELECT * FROM ${all.from} ANTI JOIN (${used.join(" UNION ALL ")}) USING (${id}))`;
  return { ...all, from, reason: literal("appears in no row of the table") };
}
