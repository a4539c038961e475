import { freeName, snakeCase } from "../../app/model/naming";
import type { Join } from "../../app/project/schema";
import {
  type Argument,
  type Filter,
  type Operator,
  type Question,
  type Restriction,
  type Sorted,
  type Term,
  groupsOf,
  has,
  once,
  termsOf,
  unservable,
} from "../../app/queries/question";
import { type Expression, aggregatesIn } from "../expressions/syntax";
import { unsupported } from "./select";
import { type Statement, textOf } from "./statement";
import type { Terms } from "./terms";
import { BINDS, contains, readsRows, varies } from "./trees";

const MIRRORED: Readonly<Record<string, Operator>> = {
  "=": "=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};
const MARKER_ENDINGS: Readonly<Record<string, string>> = { "<": "_to", ">": "_from" };

/** Sorts a statement's parts into what a table holds, and what the application supplies. */
export async function questionOf(terms: Terms): Promise<Question> {
  const { statement } = terms;
  const markers = new Markers(statement);
  const restrictions: Restriction[] = [];
  const filters: Filter[] = [];
  for (const tree of statement.conditions) {
    if (aggregatesIn(tree).length > 0)
      throw unservable(`${textOf(tree, statement)} aggregates, and belongs in HAVING.`);
    const restriction = await restrictionOf(tree, terms, markers);
    if (!varies(tree))
      filters.push({ value: terms.value(await terms.translated(tree)), restriction });
    else restrictions.push(restriction ?? refuse(tree, statement));
  }
  // A table cannot leave groups out, so even a constant in HAVING is for the CQL to apply.
  for (const tree of statement.having) {
    restrictions.push((await restrictionOf(tree, terms, markers)) ?? refuse(tree, statement));
  }

  const outputs: Question["outputs"][number][] = [];
  for (const { tree, label } of statement.outputs) {
    outputs.push({ term: await terms.term(tree), label: label && snakeCase(label) });
  }
  const order: Sorted[] = [];
  for (const { tree, ...direction } of statement.order) {
    const term = await terms.term(tree);
    if (!has(termsOf(order), term)) order.push({ term, ...direction });
  }
  const groups = await groupsIn(terms, termsOf(outputs), termsOf([...order, ...restrictions]));
  const limit = statement.limit && limitOf(statement.limit, statement, markers);
  const question = {
    ...(await joinsOf(terms)),
    filters,
    restrictions,
    outputs,
    groups,
    order,
    limit,
  };
  vetGrouping(question, terms);
  return question;
}

async function joinsOf(terms: Terms): Promise<Pick<Question, "inputs" | "joins">> {
  const inputs: Question["inputs"][number][] = [];
  const joins: Join[] = [];
  for (const { alias, source, optional, pairs: written } of terms.statement.inputs) {
    const pairs: [Term, Term][] = [];
    for (const [near, far] of written) pairs.push([await terms.term(near), await terms.term(far)]);
    const on = written.map(([near, far]): [string, string] => [
      textOf(near, terms.statement),
      textOf(far, terms.statement),
    ]);
    if (inputs.length > 0)
      joins.push({
        source,
        ...(alias !== source && { as: alias }),
        kind: optional ? "left" : "inner",
        on,
      });
    inputs.push({ alias, source, optional, pairs });
  }
  return { inputs, joins };
}

async function restrictionOf(
  tree: Expression,
  terms: Terms,
  markers: Markers,
): Promise<Restriction | undefined> {
  if (tree.kind !== "in" && !(tree.kind === "compare" && tree.operator in MIRRORED))
    return undefined;
  const reversed = tree.kind === "compare" && tree.args.slice(1).some(readsRows);
  const [subject, ...values] = reversed ? [...tree.args].reverse() : tree.args;
  if (!subject || !readsRows(subject) || varies(subject) || values.some(readsRows))
    return undefined;
  // Several columns in parentheses are no value that a column could hold.
  if (subject.kind === "call" && subject.name === "row") return undefined;
  const mirrored = tree.kind === "compare" ? MIRRORED[tree.operator] : undefined;
  const operator = (reversed ? mirrored : mirrored && MIRRORED[mirrored]) ?? "IN";
  const term = await terms.term(subject);
  const fallback = term.name + (MARKER_ENDINGS[operator.charAt(0)] ?? "");
  return { term, operator, arguments: values.map((value) => markers.of(value, fallback)) };
}

function refuse(tree: Expression, statement: Statement): never {
  const has = (test: (node: Expression) => boolean) => contains(tree, test);
  const waysOut = [
    has((node) => node.kind === "logic" && node.operator === "OR") &&
      "Write IN for several values of one column, and a query of its own for each other side of the OR.",
    has((node) => node.kind === "call" && node.name.includes("~~")) &&
      "For text that starts with a value, write a range: column >= :start AND column < :after.",
    "Compare a column, alone on its side, with =, IN, <, <=, > or >=.",
    "Leave the condition out, and test it in the application.",
  ];
  throw unservable(
    `No key can search by ${textOf(tree, statement)}. A key finds rows by equal values, or by a range.`,
    ...waysOut.filter((way) => way !== false),
  );
}

/** Gives each value that the application supplies a name of its own in the CQL. */
class Markers {
  private readonly taken: string[] = [];

  constructor(private readonly statement: Statement) {}

  of(value: Expression, fallback: string): Argument {
    const written = textOf(value, this.statement);
    const plain = value.kind === "column" && value.input === BINDS;
    const marker = freeName(
      plain && /^.\p{L}/u.test(written) ? snakeCase(written) : fallback,
      this.taken,
    );
    this.taken.push(marker);
    return plain ? { marker } : { marker, computed: written };
  }
}

function limitOf(tree: Expression, statement: Statement, markers: Markers): Question["limit"] {
  if (tree.kind === "column" && tree.input === BINDS) return markers.of(tree, "row_count");
  if (tree.kind === "number" && tree.type === "INTEGER" && /^[1-9]/.test(tree.digits))
    return { count: tree.digits };
  throw unsupported(
    `the limit ${textOf(tree, statement)}`,
    "Write a whole number from 1 up, or a parameter.",
  );
}

async function groupsIn(terms: Terms, outputs: readonly Term[], others: readonly Term[]) {
  const { groups: written, having, distinct } = terms.statement;
  const groups: Term[] = [];
  for (const tree of written) groups.push(await terms.term(tree));
  const aggregated = groups.find((term) => term.aggregate);
  if (aggregated)
    throw unservable(`The query groups by ${aggregated.value}, which is an aggregate.`);
  if (
    groups.length + having.length === 0 &&
    ![...outputs, ...others].some((term) => term.aggregate)
  ) {
    return distinct ? [...outputs] : undefined;
  }
  if (distinct && !groups.every((term) => has(outputs, term))) {
    throw unsupported("DISTINCT over its groups", "Select every column that it groups by.");
  }
  return once(groups);
}

function vetGrouping(question: Question, terms: Terms): void {
  const groups = groupsOf(question)?.map(({ value }) => value);
  const loose = (node: Expression): boolean =>
    node.kind !== "aggregate" &&
    !groups?.includes(terms.value(node)) &&
    (node.kind === "column" || ("args" in node && node.args.some(loose)));
  const totals = question.restrictions.filter(({ term }) => term.aggregate);
  for (const term of groups ? termsOf([...question.outputs, ...question.order, ...totals]) : []) {
    const tree = terms.tree(term);
    if (loose(tree)) {
      throw unservable(
        `${term.value} uses a column that the rows are not grouped by.`,
        "Add it to GROUP BY or to the DISTINCT columns, or put it inside an aggregate such as max(...).",
      );
    }
  }
}
