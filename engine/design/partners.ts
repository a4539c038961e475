import { at, certain } from "../../app/failure";
import type { Extracted } from "../extract/extract";
import type { PlannedJoin, PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { joinKeys } from "../shape/join-keys";
import { joinInputs } from "../shape/joins";
import { idName } from "../shape/shaped";
import { Shaping } from "../shape/shaping";
import type { Steps } from "../shape/steps";

/** What ties the rows of a source to those of the inputs before it: a join, or a nest's link. */
export interface Tie {
  /** A table with only the joins that come before the tie. */
  readonly table: PlannedTable;
  readonly inputs: readonly Extracted[];
  readonly far: Extracted;
  /** The input by which the pairs' far sides know the source. */
  readonly farInput: number;
  readonly pairs: PlannedJoin["pairs"];
}

export interface Partners {
  /** The `id` of the first input's row and its `key`, which is null where it can match nothing. */
  readonly near: string;
  /** Each of those keys that the far source has, with the `ids` of its first rows. */
  readonly found: string;
}

/** Finds up to `most` partners for each key in one pass, comparing just as shaping does. */
export async function findPartners(
  tie: Tie,
  most: number,
  id: string,
  run: Run,
): Promise<Partners> {
  const { table, inputs, far, farInput } = tie;
  const nearShaping = new Shaping({ ...table, id }, inputs, run);
  const farShaping = new Shaping(table, [...inputs.slice(0, farInput), far], run);
  const nearSteps = (await joinInputs(nearShaping)).steps;
  const farSteps = farShaping.stepsOfInput(farInput);

  const [nearKey, farKey]: [string[], string[]] = [[], []];
  for (const { near, far } of tie.pairs) {
    const nearValue = await nearShaping.compile(nearSteps, near.tree, near.place);
    const farValue = await farShaping.compile(farSteps, far.tree, far.place);
    const { sides } = await at(near.place, () =>
      joinKeys(nearSteps.evaluate(nearValue, near.text), farSteps.evaluate(farValue, far.text)),
    );
    nearKey.push(nearSteps.attempt(certain(sides[0], near.text).sql));
    farKey.push(farSteps.attempt(certain(sides[1], far.text).sql));
  }

  const [near, found] = [`${id}_near`, `${id}_found`];
  await run.workspace.run(`
    CREATE TABLE ${near} AS ${keyed(nearSteps, 0, nearKey)};
    CREATE TABLE ${found} AS SELECT key, min(id, ${most}) AS ids
      FROM (${keyed(farSteps, farInput, farKey)}) SEMI JOIN ${near} USING (key) GROUP BY key`);
  return { near, found };
}

function keyed(steps: Steps, input: number, parts: readonly string[]): string {
  const complete = parts.map((part) => `${part} IS NOT NULL`).join(" AND ");
  const whole = `CASE WHEN ${complete} THEN {${parts.map((part, p) => `p${p}: ${part}`).join(", ")}} END`;
  const rows = steps.select([
    `${idName(input)} AS id`,
    `${parts.length > 1 ? whole : parts[0]} AS parts`,
  ]);
  return `SELECT id, CASE WHEN fate IS NULL THEN parts END AS key FROM ${rows}`;
}
