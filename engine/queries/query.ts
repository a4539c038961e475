import { vetRestrictions } from "../../app/queries/chebotko";
import { type Question, type Term, groupsOf, unservable } from "../../app/queries/question";
import type { Operand } from "../expressions/operand";
import { type Expression, aggregatesIn } from "../expressions/syntax";
import type { Extracted } from "../extract/extract";
import type { Workspace } from "../workspace/workspace";
import { questionOf } from "./asking";
import type { Pair } from "./from-clause";
import { withOracleForms } from "./oracle-forms";
import { Relation } from "./relation";
import type { Input, Statement } from "./statement";
import { Terms } from "./terms";

/** A query that has met its sources' data. */
export interface Query {
  readonly question: Question;
  readonly terms: Terms;
}

export async function queryOf(
  written: Statement,
  sources: ReadonlyMap<string, Extracted>,
  workspace: Workspace,
  now: string,
): Promise<Query> {
  const typing = new Relation(written, sources, workspace, now);
  const translated = (tree: Expression) =>
    withOracleForms(tree, written.oracle, (one) => typing.operand(one));
  const inputs: Input[] = [];
  for (const input of written.inputs) {
    const pairs: Pair[] = [];
    for (const [near, far] of input.pairs)
      pairs.push([await translated(near), await translated(far)]);
    inputs.push({ ...input, pairs });
  }
  const statement = { ...written, inputs };
  const trees = [
    ...[...statement.outputs, ...statement.order].map(({ tree }) => tree),
    ...statement.having,
  ];
  if (trees.flatMap(aggregatesIn).some(({ args }) => args.flatMap(aggregatesIn).length > 0)) {
    throw unservable("The query has an aggregate inside an aggregate.");
  }
  const terms = await Terms.of(statement, new Relation(statement, sources, workspace, now));
  const question = await questionOf(terms);
  vetRestrictions(question);
  return { question, terms };
}

export type Value = Pick<Term, "value" | "type">;

/** The rows that a question's parameters pick from, with an operand for each of `values`. */
export function rowsOf(
  { question, terms }: Query,
  values: readonly Value[],
): Promise<{ from: string; operands: Operand[] }> {
  const treeOf = (part: { value: string }) => terms.tree(part);
  const wanted = values.map((one) => ({
    tree: treeOf(one),
    forFloat: /^(float|double)$/.test(one.type),
  }));
  return terms.relation.rows(question.filters.map(treeOf), groupsOf(question)?.map(treeOf), wanted);
}
