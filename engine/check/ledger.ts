import { Failure, certain } from "../../app/failure";
import { type Ledger, balances } from "../../app/ledger";
import { REJECTED, type Shaped, idName } from "../shape/shaped";
import type { Workspace } from "../workspace/workspace";

const SETTLED = {
  overwritten: "count_if(fate = 'overwritten')",
  expired: "count_if(fate = 'expired')",
};

/** Counts each term where it arises. None is derived from the others, so their sum proves something. */
export async function countLedger(shaped: Shaped, workspace: Workspace): Promise<Ledger> {
  const { table, inputs, rows, results, staged } = shaped;
  const early = await workspace.counts(rows, {
    multiplied: `count(*) - count(DISTINCT ${idName(0)})`,
    filtered: "count_if(fate = 'filtered')",
    unmatched: "count_if(fate = 'unmatched')",
    rejected: `count_if(${REJECTED})`,
  });
  const late = await workspace.counts(results, {
    grouped: table.grouped ? "sum(members - 1)" : "sum(0)",
    rejected: table.grouped ? `count_if(${REJECTED})` : "sum(0)",
    ...SETTLED,
  });
  // A joined parent that no row took is a row that the join adds, as in a full outer join.
  const parents =
    shaped.parents &&
    (await workspace.counts(shaped.parents.results, {
      multiplied: "count_if(fate IS DISTINCT FROM 'filtered')",
      rejected: `count_if(${REJECTED})`,
      ...SETTLED,
    }));
  const ledger: Ledger = {
    read: certain(inputs[0], "the from source").read,
    multiplied: early.multiplied + (parents?.multiplied ?? 0),
    filtered: early.filtered,
    unmatched: early.unmatched,
    grouped: late.grouped,
    rejected: early.rejected + late.rejected + (parents?.rejected ?? 0),
    overwritten: late.overwritten + (parents?.overwritten ?? 0),
    expired: late.expired + (parents?.expired ?? 0),
    stored: await workspace.count(staged),
  };
  if (balances(ledger)) return ledger;
  throw new Failure(
    "internal",
    `The ledger of ${table.name} does not add up: ${JSON.stringify(ledger)}`,
  );
}
