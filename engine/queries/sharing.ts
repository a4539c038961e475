import { certain } from "../../app/failure";
import { freeName } from "../../app/model/naming";
import type { ScalarColumn, Table } from "../../app/project/schema";
import { type Access, type Offer, accessOf, columnFor } from "../../app/queries/access";
import { type InputFacts, consequencesOf } from "../../app/queries/dependencies";
import { type Question, type Term, groupsOf, has, termsOf } from "../../app/queries/question";
import type { Expression } from "../expressions/syntax";
import { aggregates } from "../plan/table";
import type { OpenSource } from "../sources/source";
import { Evidence } from "./evidence";
import type { Match } from "./offer";
import { textOf } from "./statement";
import { withColumns } from "./trees";

/** Whether a table that was made for another query has just the rows that this one needs. */

type Sources = ReadonlyMap<string, OpenSource>;

/**
 * The table as it must be to serve the query too, if columns or its childless parents are all that
 * it lacks. It fails for one whose key does not fit.
 */
export async function widened(
  table: Table,
  match: Match,
  facts: readonly InputFacts[],
  sources: Sources,
): Promise<Table | undefined> {
  const listing = isListOfParents(match, facts);
  const offer = match.offer(listing);
  const question = match.asked(offer);
  const missing = termsOf(question.outputs).filter((term) => !columnFor(offer, term));
  const outputs = question.outputs.filter(({ term }) => !has(missing, term));
  const access = accessOf({ ...question, outputs }, offer);
  // Reading every row of a table is no answer to propose, though it is one.
  const scans = question.restrictions.length === 0 && !listing && !question.groups;
  if (scans || table.ttl || table.duplicates) return undefined;

  const partition = heldBy(offer.partition, question, facts);
  const shared = consequencesOf(partition, question, facts);
  const fits = listing
    ? shared.open.length === 0
    : hasSameRows(match, access, facts, sources) && (await losesNoRow(match, access));
  if (!fits || (question.groups && !missing.every((term) => term.aggregate))) return undefined;

  const columns = [...table.columns];
  for (const term of missing) {
    const label = question.outputs.find((one) => one.term === term)?.label;
    const name = freeName(
      label ?? term.name,
      columns.map((column) => column.name),
    );
    const column: ScalarColumn = { name, type: term.type, value: inTable(term, match, sources) };
    columns.push(
      table.clustering.length > 0 && shared.follows(term) ? { ...column, static: true } : column,
    );
  }
  const needsParents = listing && table.joins.length > 0 && !table.keepParents;
  if (needsParents && !columns.some((column) => column.static)) return undefined;
  return missing.length > 0 || needsParents
    ? { ...table, columns, ...(needsParents && { keepParents: true }) }
    : table;
}

function heldBy(
  offered: Offer["columns"],
  question: Question,
  facts: readonly InputFacts[],
): Term[] {
  const known = [
    ...termsOf([...question.outputs, ...question.restrictions]),
    ...(groupsOf(question) ?? []),
    ...facts.flatMap((one) => one.columns),
  ];
  return known.filter(({ value }) => offered.some(({ holds }) => holds.includes(value)));
}

/** The query lists a whole source, of which the table keeps every row or can be made to. */
function isListOfParents({ query, table, inputs }: Match, facts: readonly InputFacts[]): boolean {
  const { restrictions, filters } = query.question;
  const own = inputs.indexOf(0);
  const keepsAll = table.joins.every(({ kind }, index) => kind === "left" || index + 1 === own);
  const once =
    table.inputs.filter(({ source }) => source === table.inputs[own]?.source).length === 1;
  const whole = once && facts.length === 1 && restrictions.length + filters.length === 0;
  return (
    whole &&
    keepsAll &&
    !table.where &&
    !table.grouped &&
    table.joins.length > 0 &&
    table.layout.clustering.length > 0
  );
}

function hasSameRows(
  match: Match,
  { question, offer, distinct }: Access,
  facts: readonly InputFacts[],
  sources: Sources,
): boolean {
  const { table, inputs, query } = match;
  const { statement } = query.terms;
  const tie = (left: number | undefined, sides: readonly (Expression | undefined)[]) =>
    [left, ...sides.map((side) => side && textOf(side, statement)).sort()].join();
  const wanted = statement.inputs.flatMap(({ optional, pairs }, input) =>
    pairs.map((pair) => tie(optional ? input : undefined, pair)),
  );
  const made = table.joins.flatMap(({ kind, pairs }, index) => {
    const input = inputs[index + 1];
    if (input === undefined && kind === "left" && findsOneRow(match, index, sources)) return [];
    return pairs.map(({ near, far }) =>
      tie(
        kind === "left" ? input : undefined,
        [near, far].map(({ tree }) => match.moved(tree)),
      ),
    );
  });
  const given = [...offer.partition, ...offer.clustering].flatMap(({ holds }) =>
    holds.map((value) => `${value} IS NOT NULL`),
  );
  const filters = (all: readonly (string | undefined)[]) =>
    all.filter((one) => !given.includes(one ?? ""));
  const same = (a: readonly unknown[], b: readonly unknown[]) =>
    a.every((x) => b.includes(x)) && b.every((x) => a.includes(x));
  const sameSources = inputs[0] !== undefined && facts.every((_, input) => inputs.includes(input));
  if (
    !sameSources ||
    !same(wanted, made) ||
    !same(filters(question.filters.map(({ value }) => value)), filters(match.filters()))
  ) {
    return false;
  }

  const groups = groupsOf(question);
  if (!groups) return !table.grouped && !distinct;
  if (!table.grouped) return distinct && !table.parents;
  const grouping = offer.columns.filter(
    ({ column, aid }) =>
      !aggregates(certain(table.values[column.index], column.name)) &&
      !(aid && groups.some(({ value }) => value === aid.of)),
  );
  const { follows } = consequencesOf(groups, question, facts);
  const held = (offered: (typeof grouping)[number]) =>
    heldBy([offered], question, facts).some(follows);
  return groups.every((term) => columnFor(offer, term)) && grouping.every(held);
}

/** A left join on the whole primary key neither drops a row nor adds one. */
function findsOneRow({ table }: Match, join: number, sources: Sources): boolean {
  const { keys, columns } = certain(sources.get(table.inputs[join + 1]?.source ?? ""), "a source");
  const joined = table.joins[join]?.pairs.map(
    ({ far: { tree } }) => tree.kind === "column" && columns[tree.column]?.name,
  );
  return (
    keys.primaryKey?.enforced === true &&
    keys.primaryKey.columns.every((name) => joined?.includes(name))
  );
}

/** A row whose key has a null is not stored, and this query may want rows that the other did not. */
async function losesNoRow(match: Match, { question, offer, bound }: Access): Promise<boolean> {
  const free = [...offer.partition, ...offer.clustering].filter(
    ({ column }) => !bound.some((one) => one.column === column),
  );
  const values = free.map(({ column }) => ({
    value: match.value(certain(match.table.values[column.index], column.name).tree),
    type: column.type,
  }));
  if (!values.every((one): one is typeof one & { value: string } => one.value !== undefined))
    return false;
  if (values.length === 0) return true;
  // Rows are looked at before any grouping, which a table that does not group has not done either.
  const asked = match.table.grouped ? question : { ...question, groups: undefined };
  const evidence = await Evidence.of({ ...match.query, question: asked }, values, "evidence");
  for (const value of values) if (await evidence.hasNull(value)) return false;
  return true;
}

/** A term as the table's own expressions write it. */
function inTable(term: Term, { table, inputs, query }: Match, sources: Sources): string {
  const tree = withColumns(query.terms.tree(term), (column) => ({
    ...column,
    input: inputs.indexOf(column.input),
  }));
  const named = table.inputs.map(({ alias, source }) => ({
    alias,
    open: certain(sources.get(source), source),
  }));
  return textOf(tree, { inputs: named, binds: [] });
}
