import { at, certain } from "../../app/failure";
import type { Extracted } from "../extract/extract";
import type { PlannedJoin, PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { joinKeys } from "../shape/join-keys";
import { joinInputs } from "../shape/joins";
import { idName } from "../shape/shaped";
import { Shaping } from "../shape/shaping";
import type { Sample, Shelf } from "./samples";

/** A quick preview rests on this many rows of `from`, and takes a source of this size whole. */
export const SAMPLE_ROWS = 2000;
/** Where rows multiply, it takes fewer of `from`, and only so many partners for each. */
export const MOST_PARTNERS = 250;
const MOST_JOINED_ROWS = 5000;
const EVERY_ROW = Number.MAX_SAFE_INTEGER;

/** A sample, or as much of it as a preview uses. Its `read` counts the rows of its `view`. */
export interface Input extends Sample {
  /** Some rows may have more partners in this source than were kept. */
  readonly capped?: boolean;
}

/**
 * Chooses the rows that a preview rests on. Rows of `from` are chosen first, and then their
 * partners among all the rows read of each joined source, so no match is lost by the choice.
 */
export async function narrow(
  table: PlannedTable,
  samples: readonly Sample[],
  whole: boolean,
  shelf: Shelf,
  run: Run,
): Promise<Input[]> {
  const keep = async (input: Input, key: string, where: () => Promise<string> | string) => {
    const query = async () => `FROM ${input.view} WHERE ${await where()} ORDER BY id`;
    const { view, rows } = await shelf.part(JSON.stringify([input.view, key]), query);
    return rows === input.read ? input : { ...input, view, read: rows };
  };
  const first = certain(samples[0], "the from source");
  const small = (input: Input) => whole || input.read <= SAMPLE_ROWS;
  const inputs: Input[] = [
    small(first) ? first : await keep(first, "head", () => `id < ${SAMPLE_ROWS}`),
  ];

  for (const [index, join] of table.joins.entries()) {
    const far = certain(samples[index + 1], "a joined source");
    if (small(far) && !far.cutOff) {
      inputs.push(far);
      continue;
    }
    const joins = table.joins.slice(0, index + 1);
    const signature = (what: string) =>
      JSON.stringify([what, whole, [...inputs, far].map(({ view }) => view), joins.map(essenceOf)]);
    const keys = () => keysOf({ ...table, id: `n${index}`, joins }, [...inputs, far], run);
    const most = whole ? EVERY_ROW : MOST_PARTNERS;

    inputs[0] = await keep(certain(inputs[0], "from"), signature("from"), async () =>
      affordable(await keys(), most, whole ? EVERY_ROW : MOST_JOINED_ROWS, far.cutOff),
    );
    if (whole) {
      inputs.push(far);
      continue;
    }
    const kept = await keep(far, signature("partners"), async () => partners(await keys()));
    const crowded = await shelf.part(signature("crowded"), async () => {
      const { far: rows } = await keysOf(
        { ...table, id: `n${index}`, joins },
        [...inputs, kept],
        run,
      );
      return `SELECT 1 FROM ${rows} GROUP BY key HAVING count(key) >= ${MOST_PARTNERS} LIMIT 1`;
    });
    inputs.push({ ...kept, capped: crowded.rows > 0 && kept.read < far.read });
  }
  return inputs;
}

function essenceOf({ kind, pairs }: PlannedJoin) {
  return [kind, pairs.map(({ near, far }) => [near.tree, far.tree])];
}

interface Keys {
  /** Relations of a row's `id` and its `key`, which is null where it can match nothing. */
  readonly near: string;
  readonly far: string;
}

let scratchIds = 0;

/** The keys on both sides of a table's last join, computed just as shaping computes them. */
async function keysOf(table: PlannedTable, inputs: readonly Extracted[], run: Run): Promise<Keys> {
  const before = { ...table, id: `${table.id}_${scratchIds++}`, joins: table.joins.slice(0, -1) };
  const shaping = new Shaping(before, inputs, run);
  const input = table.joins.length;
  const sides = [(await joinInputs(shaping)).steps, shaping.stepsOfInput(input)] as const;
  const parts: string[][] = [[], []];
  for (const { near, far } of certain(table.joins.at(-1), "a join").pairs) {
    const nearValue = await shaping.compile(sides[0], near.tree, near.place);
    const farValue = await shaping.compile(sides[1], far.tree, far.place);
    const keys = await at(near.place, () =>
      joinKeys(sides[0].evaluate(nearValue, near.text), sides[1].evaluate(farValue, far.text)),
    );
    sides.forEach((steps, side) => {
      parts[side]?.push(steps.attempt(certain(keys.sides[side], "a side").sql));
    });
  }
  const [near = "", far = ""] = sides.map((steps, side) => {
    const columns = certain(parts[side], "a side");
    const complete = columns.map((column) => `${column} IS NOT NULL`).join(" AND ");
    const key =
      columns.length > 1 ? `CASE WHEN ${complete} THEN row(${columns.join(", ")}) END` : columns[0];
    const selected = steps.select([`${idName(side * input)} AS id`, `${key} AS joinKey`]);
    return `(SELECT id, CASE WHEN fate IS NULL THEN joinKey END AS key FROM ${selected})`;
  });
  return { near, far };
}

/**
 * A condition for the first rows of `from` that together make no more than `budget` joined rows.
 * Where the other side was cut off, a row without a partner might have one, so it is left out.
 */
function affordable({ near, far }: Keys, most: number, budget: number, cutOff: boolean): string {
  return `id IN (
    WITH near AS MATERIALIZED ${near},
    found AS (SELECT key, count(*) AS partners FROM ${far} SEMI JOIN near USING (key) GROUP BY key),
    costs AS (
      SELECT id, sum(least(coalesce(partners, 1), ${most})) AS cost
      FROM near LEFT JOIN found USING (key) GROUP BY id
      ${cutOff ? "HAVING bool_and(near.key IS NULL OR partners IS NOT NULL)" : ""})
    SELECT id FROM costs QUALIFY sum(cost) OVER (ORDER BY id) - cost < ${budget})`;
}

function partners({ near, far }: Keys): string {
  return `id IN (
    SELECT unnest(min(id, ${MOST_PARTNERS})) FROM ${far} SEMI JOIN ${near} USING (key) GROUP BY key)`;
}
