import { type Holder, type Input, columnsOf, inputsOf, isNest } from "../model/place";
import { isNested } from "../project/nests";

export type Rewrite = (expression: string, inputs: readonly Input[]) => string;

/** Replaces every expression in a draft holder and in what is nested in it. */
export function rewriteExpressions(
  holder: Holder,
  rewrite: Rewrite,
  outer: readonly Input[] = [],
): void {
  const inputs = inputsOf(holder);
  const anew = (expression: string) => rewrite(expression, inputs);
  for (const join of holder.joins) join.on = join.on.map(([near, far]) => [anew(near), anew(far)]);
  if (holder.where) holder.where = anew(holder.where);
  for (const column of columnsOf(holder)) {
    if (isNested(column)) rewriteExpressions(column.nest, rewrite, inputs);
    else column.value = anew(column.value);
  }
  if (isNest(holder)) {
    holder.on = holder.on.map(([parent, child]) => [rewrite(parent, outer), anew(child)]);
    for (const part of [...holder.orderBy, ...(holder.key ? [holder.key] : [])])
      part.value = anew(part.value);
  } else {
    if (holder.duplicates?.by) holder.duplicates.by = anew(holder.duplicates.by);
    if (holder.ttl?.from) holder.ttl.from = anew(holder.ttl.from);
  }
}
