import { FINDING_CODES } from "../../app/findings";
import type { TableReport } from "../../app/report";
import type { Target } from "../cassandra/target";
import type { Run } from "../run";
import { type Shaped, isChildless } from "../shape/shaped";
import { checkJoins } from "./join-findings";
import { countLedger } from "./ledger";
import { checkNests } from "./nest-findings";
import { occupancy } from "./occupancy";
import { measurePartitions } from "./partitions";
import { rowFindings } from "./row-findings";

export interface Checked {
  readonly shaped: Shaped;
  /** The table's part of the run's report, which load and verify go on to fill. */
  readonly report: TableReport;
}

/** Counts the ledger, the findings and the partitions of a shaped table, over all its rows. */
export async function check(
  shaped: Shaped,
  target: Target | undefined,
  run: Run,
): Promise<Checked> {
  const { table } = shaped;
  const { workspace } = run;
  run.progress({ stage: "check", subject: table.name, rows: 0, finished: false });

  const ledger = await countLedger(shaped, workspace);
  const joined = await checkJoins(shaped, workspace, ledger.multiplied > 0);
  const joins = Object.fromEntries(joined.reports);
  const findings = [
    ...(await rowFindings(shaped, workspace)),
    ...joined.findings,
    ...(await checkNests(shaped, joins, workspace)),
  ];
  const sizes = await measurePartitions(shaped, workspace);
  findings.push(...sizes.findings);
  // To verify, rows in the target are the whole point.
  const occupied = target && run.job.command !== "verify" && (await occupancy(table, target, run));
  if (occupied) findings.push(occupied);
  findings.sort((a, b) => FINDING_CODES.indexOf(a.code) - FINDING_CODES.indexOf(b.code));

  run.progress({
    stage: "check",
    subject: table.name,
    rows: ledger.stored,
    fraction: 1,
    finished: true,
  });
  const report: TableReport = { ledger, joins, findings, partitions: sizes.partitions };
  if (table.parents) {
    report.parentsKept = await workspace.count(
      `${shaped.staged} WHERE ${isChildless(table.layout)}`,
    );
  }
  return { shaped, report };
}
