import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import type { Run } from "../run";
import { compare, noteVerdict } from "./compare";
import { isIdentical } from "./identical";

/** Compares Cassandra's table with the staged one: by a digest, and cell by cell if that differs. */
export function verify(checked: Checked, target: Target, run: Run): Promise<void> {
  return verifying(checked, run, async () => {
    if (!(await isIdentical(checked, target, run))) await compare(checked, target, run);
    else noteVerdict(checked, { missing: 0, different: 0, extra: 0 }, []);
  });
}

/** Shows the start and the end of a comparison as progress. */
export async function verifying<T>(
  { shaped, report }: Checked,
  run: Run,
  work: () => Promise<T>,
): Promise<T> {
  const progress = { stage: "verify", subject: shaped.table.name } as const;
  run.progress({ ...progress, rows: 0, fraction: 0, finished: false });
  const result = await work();
  run.progress({ ...progress, rows: report.ledger.stored, fraction: 1, finished: true });
  return result;
}
