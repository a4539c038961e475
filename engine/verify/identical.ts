import { rangesOf } from "../cassandra/scan";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import { Crew } from "../crew/crew";
import type { Run } from "../run";
import { cellNames } from "../shape/shaped";
import { NO_ROWS, together } from "./digest";

const TASKS_A_THREAD = 4;
/** Progress is told range by range. */
const ROWS_A_RANGE = 50_000;

/**
 * Reads the whole table back, and tells whether it holds the staged rows byte for byte and no
 * other. Where that is not so, or times are to be compared too, it takes a look at each cell.
 */
export async function isIdentical(
  { shaped, report }: Checked,
  target: Target,
  run: Run,
): Promise<boolean> {
  const { table, staged } = shaped;
  if (table.ttl || table.preserved || !target.has(table)) return false;
  const { columns } = table.layout;
  const { stored } = report.ledger;
  const scan = target.scanOf(table, columns);
  const ranges = rangesOf(target.cluster, Math.ceil(stored / ROWS_A_RANGE));
  const crew = new Crew(target.cluster, stored, run);
  let [wanted, found] = [NO_ROWS, NO_ROWS];

  async function hashStaged() {
    for await (const block of run.workspace.blocks(`SELECT ${cellNames(columns)} FROM ${staged}`)) {
      await crew.give(TASKS_A_THREAD + 1, async (hand) => {
        const part = await hand.digestStaged({ block, columns });
        wanted = together(wanted, part);
      });
    }
  }
  async function hashStored() {
    for (const range of ranges) {
      await crew.give(TASKS_A_THREAD, async (hand) => {
        const part = await hand.digestStored({ scan, range });
        found = together(found, part);
        const fraction = Math.min(1, found.rows / Math.max(1, stored));
        run.progress({
          stage: "verify",
          subject: table.name,
          rows: found.rows,
          fraction,
          finished: false,
        });
      });
    }
  }
  await crew.drive(hashStaged, hashStored);
  return wanted.rows === found.rows && wanted.sum === found.sum;
}
