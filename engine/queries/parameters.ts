import type { Access } from "../../app/queries/access";
import { isEquality } from "../../app/queries/question";
import { CODECS } from "../values/codecs";
import { allOf } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { ANSWERS, type Answers } from "./answers";

/** Real parameters for a query, taken from the rows that it can return. */

/** Besides the largest partition and the smallest. */
const PARTITIONS_SAMPLED = 4;
const VALUES_IN_LIST = 3;
/** Where the bounds of a narrow range lie among a partition's rows. Each is on one, so `<` and `<=` differ. */
const MIDDLE = { from: 0.25, to: 0.75 };
const LIMITS = [1, 2, 5];

type Bound = Access["bound"][number];

export interface Choice {
  /** For each restriction, the rows of `ANSWERS` whose values are its arguments. */
  readonly rows: readonly (readonly number[])[];
  readonly limit?: number;
  readonly largest: boolean;
}

/** The query's own condition, with the values of some rows as its parameters. */
export function conditionOf(
  { term, operator }: Bound,
  rows: readonly number[],
  answers: Answers,
): string {
  const column = answers.native(term);
  return `${column} ${operator} (SELECT ${column} FROM ${ANSWERS} WHERE rowid IN (${rows.join(", ")}))`;
}

export async function choicesFor(
  access: Access,
  answers: Answers,
  workspace: Workspace,
): Promise<Choice[]> {
  const { bound, offer, question } = access;
  const fixed =
    question.limit && "count" in question.limit ? Number(question.limit.count) : undefined;
  const limitFor = (turn: number, rows: number) =>
    fixed ?? (question.limit && (turn === 0 ? rows + 1 : LIMITS[turn % LIMITS.length]));
  if (bound.length === 0)
    return [{ rows: [], limit: limitFor(0, await workspace.count(ANSWERS)), largest: false }];

  const usable = bound.map(({ term, column }) => {
    const cell = answers.cell(term.value, column);
    const whole =
      offer.partition.length === 1 &&
      column.role === "partition" &&
      CODECS[column.type].storage === "BLOB";
    return whole ? `octet_length(${cell}) > 0` : `${cell} IS NOT NULL`;
  });
  const rowsWhere = (...more: string[]) => `${ANSWERS} WHERE ${allOf([...usable, ...more])}`;
  const numbers = async (sql: string) => (await workspace.rows(sql)).map((row) => row.map(Number));
  const equalities = bound.filter(isEquality);
  const key = equalities.map(({ term }) => answers.native(term)).join(", ") || "true";
  const partitions = (order: string, most: number) =>
    numbers(
      `SELECT min(rowid), count(*) FROM ${rowsWhere()} GROUP BY ${key} ORDER BY ${order} hash(${key}) LIMIT ${most}`,
    );
  const largest = await partitions("2 DESC,", 1);
  const others = [...(await partitions("2,", 1)), ...(await partitions("", PARTITIONS_SAMPLED))];
  const sampled = [
    ...new Map([...largest, ...others].map(([anchor = 0, size = 0]) => [anchor, size])),
  ];
  const varies = equalities.length < bound.length || (question.limit && fixed === undefined);

  const choices: Choice[] = [];
  for (const [turn, [anchor, size]] of [
    ...(varies ? sampled.slice(0, 1) : []),
    ...sampled,
  ].entries()) {
    const like = (some: readonly Bound[]) =>
      rowsWhere(...some.map((one) => conditionOf(one, [anchor], answers)));
    const rows: number[][] = [];
    for (const restriction of bound) {
      const { term, operator, arguments: markers } = restriction;
      const column = answers.native(term);
      if (operator === "=") {
        rows.push([anchor]);
      } else if (operator === "IN") {
        const more = await numbers(`
          SELECT min(rowid) FROM ${like(equalities.filter((one) => one !== restriction))}
            AND NOT ${conditionOf(restriction, [anchor], answers)}
          GROUP BY ${column} ORDER BY hash(${column}, ${turn}) LIMIT ${(markers.length > 1 ? markers.length : VALUES_IN_LIST) - 1}`);
        rows.push([anchor, ...more.flat()]);
      } else {
        const from = operator.startsWith(">");
        const offset = Math.round(MIDDLE[from ? "from" : "to"] * (size - 1));
        // Every other range is as wide as the rows of all partitions.
        const picked =
          turn % 2 === 0
            ? `${rowsWhere()} ORDER BY ${column} ${from ? "ASC" : "DESC"} LIMIT 1`
            : `${like(equalities)} ORDER BY ${column} LIMIT 1 OFFSET ${offset}`;
        rows.push((await numbers(`SELECT rowid FROM ${picked}`)).flat());
      }
    }
    choices.push({ rows, limit: limitFor(turn, size), largest: anchor === sampled[0]?.[0] });
  }
  return choices;
}
