import type { JoinProposal } from "../../app/design";
import { Failure, certain } from "../../app/failure";
import type { Source } from "../../app/project/schema";
import { rawName } from "../extract/column-types";
import { joinKeys } from "../shape/join-keys";
import { tried } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { SAMPLE_ROWS } from "./narrowing";
import { type Sample, type Shelf, labelOf } from "./samples";

const MOST_PROPOSALS = 8;

interface Pair {
  readonly near: number;
  readonly far: number;
  readonly score: number;
}

/** Pairs of columns that share values, the likeliest join first. */
export async function proposeJoins(
  fromSource: Source,
  toSource: Source,
  shelf: Shelf,
  workspace: Workspace,
): Promise<JoinProposal[]> {
  const [from, to] = await Promise.all([shelf.sample(fromSource), shelf.sample(toSource)]);
  if (from.columns.size === 0 || to.columns.size === 0) return [];
  const head = `(FROM ${from.view} WHERE id < ${SAMPLE_ROWS})`;
  const column = (sample: Sample, index: number) => certain(sample.columns.get(index), "a column");

  const shared = await workspace.rows(`
    WITH near AS (
      SELECT *, count(*) OVER (PARTITION BY col) AS kinds FROM (SELECT DISTINCT * FROM ${valuesOf(from, head)}))
    SELECT near.col, far.col, count(DISTINCT val), any_value(kinds)
    FROM near JOIN ${valuesOf(to, to.view)} far USING (val) GROUP BY ALL ORDER BY ALL`);
  const pairs = shared.map((row): Pair => {
    const [near = 0, far = 0, found = 0, kinds = 1] = row.map(Number);
    const names = affinity(
      { column: column(from, near).name, source: labelOf(fromSource) },
      { column: column(to, far).name, source: labelOf(toSource) },
    );
    // One shared value is as likely to be chance as a key.
    return { near, far, score: (found / kinds) * (found > 1 ? 1 : 0.5) + names };
  });

  const proposals: (JoinProposal & Pair)[] = [];
  for (const pair of pairs.sort(byScore).slice(0, MOST_PROPOSALS)) {
    const [near, far] = [column(from, pair.near), column(to, pair.far)];
    const [nearKey, farKey] = keysOrNothing(
      () => joinKeys(near.operand(""), far.operand("")).sides,
    );
    if (!nearKey || !farKey) continue;
    const farKeys = `(SELECT ${tried(farKey.sql)} AS k FROM ${to.view})`;
    const { kinds, found } = await workspace.counts(
      `(SELECT DISTINCT ${tried(nearKey.sql)} AS k, ${rawName(pair.near)} AS written FROM ${head})`,
      { kinds: "count(written)", found: `count_if(k IN (FROM ${farKeys}))` },
    );
    if (found === 0) continue;
    const { repeats } = await workspace.counts(farKeys, {
      repeats: "count(k) - count(DISTINCT k)",
    });
    const unique = repeats === 0;
    const score = pair.score + (unique ? 0.25 : 0);
    proposals.push({
      ...pair,
      score,
      from: near.name,
      to: far.name,
      overlap: found / kinds,
      unique,
    });
  }
  return proposals
    .sort(byScore)
    .map(({ from, to, overlap, unique }) => ({ from, to, overlap, unique }));
}

const byScore = (a: Pair, b: Pair) => b.score - a.score;

/** Two columns whose types no join can compare are no proposal. */
function keysOrNothing<T>(keys: () => readonly T[]): readonly T[] {
  try {
    return keys();
  } catch (error) {
    if (error instanceof Failure) return [];
    throw error;
  }
}

/** Every value with its column, in a rough form in which 007, 7 and 7.0 are one. */
function valuesOf({ columns }: Sample, rows: string): string {
  const selects = [...columns.keys()].map((index) => {
    const text = rawName(index);
    const rough = `ltrim(wr_strip(replace(trim(${text}), ' 00:00:00', '')), '0')`;
    return `SELECT ${index} AS col, ${rough} AS val FROM ${rows} WHERE ${text} <> ''`;
  });
  return `(${selects.join(" UNION ALL ")})`;
}

interface Named {
  readonly column: string;
  readonly source: string;
}

function wordsOf(name: string): string[] {
  const words =
    name
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .toLowerCase()
      .match(/[\p{L}\d]+/gu) ?? [];
  return words.map((word) => word.replace(/ies$/, "y").replace(/(?<=...)s$/, ""));
}

const GENERIC = ["id", "key", "code", "no", "number", "name"];

/** From 0 to 1, how much two columns' names suggest that they hold the same thing. */
function affinity(near: Named, far: Named): number {
  const telling = (name: string) => wordsOf(name).filter((word) => !GENERIC.includes(word));
  // As customer_id points at the id of customers.
  const points = (one: Named, other: Named) =>
    telling(other.column).length === 0 &&
    telling(one.column).some((word) => wordsOf(other.source).includes(word)) &&
    wordsOf(one.column).at(-1) === wordsOf(other.column).at(-1);
  if (points(near, far) || points(far, near)) return 1;
  const same = wordsOf(near.column).join("") === wordsOf(far.column).join("");
  if (same) return telling(near.column).length > 0 ? 1 : 0.2;
  return telling(near.column).some((word) => telling(far.column).includes(word)) ? 0.4 : 0;
}
