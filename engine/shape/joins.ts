import { at } from "../../app/failure";
import type { PlannedJoin } from "../plan/plan";
import { allOf, literal } from "../workspace/sql";
import { joinKeys } from "./join-keys";
import { type ShapedJoin, idName } from "./shaped";
import type { Shaping } from "./shaping";
import { EVERYTHING, type Steps } from "./steps";

export interface Joined {
  readonly steps: Steps;
  readonly joins: readonly ShapedJoin[];
  /** SQL for how many of the joins a row was offered to. */
  readonly reached: string;
}

/**
 * Joins a table's inputs. Each join is a left join underneath, so that a row which an inner join
 * drops is still there to be counted. It takes no part in the joins after that.
 */
export async function joinInputs(shaping: Shaping): Promise<Joined> {
  let steps = shaping.stepsOfInput(0);
  const joins: ShapedJoin[] = [];
  const offers = ["0"];
  for (const [index, join] of shaping.table.joins.entries()) {
    const input = index + 1;
    const far = shaping.stepsOfInput(input);
    const { keys, rules } = await keysOf(join, steps, far, shaping);
    steps.settle();
    offers.push(steps.define(`CAST(${steps.fate} IS NULL AS INTEGER)`));
    const equalities = keys.map(([nearKey, farKey]) => {
      const offered = steps.define(`CASE WHEN ${steps.fate} IS NULL THEN ${nearKey} END`);
      return `${offered} = ${farKey}`;
    });

    const view = `${shaping.table.id}_input${input}`;
    await shaping.workspace.run(`CREATE VIEW ${view} AS ${far.select([EVERYTHING])}`);
    steps = shaping.steps(`(
      SELECT * FROM ${steps.select([EVERYTHING])}
      LEFT JOIN (SELECT ${EVERYTHING} FROM ${view} WHERE fate IS NULL) ON ${allOf(equalities)})`);

    const on = join.pairs.map(({ near, far }) => `${near.text} = ${far.text}`).join(" and ");
    const unmatched = `no row of ${shaping.table.inputs[input]?.alias} has ${on}`;
    if (join.kind === "inner")
      steps.exit(`${idName(input)} IS NULL`, "unmatched", literal(unmatched));
    steps.settle();
    joins.push({ view, rules, unmatched });
  }
  return { steps, joins, reached: offers.join(" + ") };
}

async function keysOf(join: PlannedJoin, nearSteps: Steps, farSteps: Steps, shaping: Shaping) {
  const keys: string[][] = [];
  const rules: string[] = [];
  for (const { near, far } of join.pairs) {
    const nearValue = await shaping.compile(nearSteps, near.tree, near.place);
    const farValue = await shaping.compile(farSteps, far.tree, far.place);
    const { sides, rule } = await at(near.place, () =>
      joinKeys(nearSteps.evaluate(nearValue, near.text), farSteps.evaluate(farValue, far.text)),
    );
    keys.push(sides.map(({ sql }, index) => (index === 0 ? nearSteps : farSteps).attempt(sql)));
    rules.push(`${near.text} = ${far.text}, compared ${rule}`);
  }
  return { keys, rules };
}
