import { isCqlType, isNumberType } from "../cql/types";
import { certain } from "../failure";
import { freeName, snakeCase } from "../model/naming";
import type { ScalarColumn, Table } from "../project/schema";
import type { Key } from "./chebotko";
import { type InputFacts, consequencesOf } from "./dependencies";
import { type Question, type Term, groupsOf, has, once, termsOf } from "./question";

export interface Facts {
  readonly inputs: readonly InputFacts[];
  /** The clustering terms that are null in a row that the query can return. */
  readonly nullable: readonly Term[];
  /** Terms that no key ties to the partition, but that the data never varies within one. */
  readonly steady: readonly Term[];
}

const FILLERS: Readonly<Record<string, string>> = {
  boolean: "false",
  date: "'1970-01-01'",
  timestamp: "'1970-01-01'",
  time: "'00:00'",
  uuid: "'00000000-0000-1000-8000-000000000000'",
  timeuuid: "'00000000-0000-1000-8000-000000000000'",
  inet: "'0.0.0.0'",
  blob: "encode('')",
};

function fillerOf({ type }: Term): string {
  return FILLERS[type] ?? (isCqlType(type) && isNumberType(type) ? "0" : "''");
}

const enclosed = (value: string) => (/^[\w."]+$/.test(value) ? value : `(${value})`);

/** The table for a question, once its key tells all rows apart. */
export function tableOf(question: Question, key: Key, facts: Facts): Table {
  const { outputs, filters } = question;
  const shared = consequencesOf(key.partition, question, facts.inputs);
  const sorted = termsOf(key.clustering);
  const groups = groupsOf(question) ?? [];
  const terms = once([
    ...key.partition,
    ...sorted,
    ...termsOf(outputs),
    ...groups,
    ...termsOf(question.order),
  ]);
  const isStatic = (term: Term) =>
    sorted.length > 0 &&
    !has([...key.partition, ...sorted], term) &&
    (shared.follows(term) || has(facts.steady, term));
  const keepParents = terms.some(isStatic) && hasOptionalChildren(question, key, facts);

  const columns: ScalarColumn[] = [];
  const labels = outputs.flatMap(({ label }) => label ?? []);
  const add = (wanted: string, type: ScalarColumn["type"], value: string, more = {}) => {
    const name = freeName(
      wanted,
      columns.map((column) => column.name),
    );
    columns.push({ name, type, value, ...more });
    return name;
  };
  const names = new Map<string, string>();
  for (const term of terms) {
    const label = outputs.find((one) => one.label && one.term.value === term.value)?.label;
    const taken = [...labels, ...names.values()].includes(term.name);
    const wanted = label ?? (taken ? snakeCase(term.value) : term.name);
    names.set(term.value, add(wanted, term.type, term.value, isStatic(term) && { static: true }));
  }
  const nameOf = (term: Term) => certain(names.get(term.value), term.value);

  const clustering = key.clustering.flatMap(({ term, descending, nullsFirst }) => {
    const part = (column: string, down: boolean) =>
      ({ column, order: down ? "desc" : "asc" }) as const;
    if (keepParents || !has(facts.nullable, term)) return [part(nameOf(term), descending)];
    // A key holds no null, so a flag keeps those rows apart and a filler takes the null's place.
    return [
      part(
        add(`${nameOf(term)}_is_null`, "boolean", `${enclosed(term.value)} IS NULL`),
        nullsFirst,
      ),
      part(
        add(`${nameOf(term)}_key`, term.type, `coalesce(${term.value}, ${fillerOf(term)})`),
        descending,
      ),
    ];
  });
  // Only an aggregate makes a table group its rows.
  if (question.groups && !terms.some((term) => term.aggregate))
    add("source_rows", "bigint", "count(*)");

  const conditions = filters.map(({ value }) =>
    filters.length > 1 && / OR /.test(value) ? `(${value})` : value,
  );
  return {
    from: certain(question.inputs[0], "the first input").source,
    joins: [...question.joins],
    ...(conditions.length > 0 && { where: conditions.join(" AND ") }),
    columns,
    partitionKey: key.partition.map(nameOf),
    clustering,
    ...(keepParents && { keepParents }),
    accept: [],
  };
}

/** A parent with a left-joined child: a partition without rows then answers just as the SQL does. */
function hasOptionalChildren(
  question: Question,
  { partition, clustering }: Key,
  facts: Facts,
): boolean {
  const [child, ...others] = consequencesOf(partition, question, facts.inputs).open;
  const childKey = child === undefined ? undefined : facts.inputs[child]?.keys[0];
  return (
    others.length === 0 &&
    !question.groups &&
    question.inputs[child ?? 0]?.optional === true &&
    clustering.every(({ term }) => has(childKey?.terms ?? [], term) && has(facts.nullable, term))
  );
}

/** `emp_by_department`: whose rows they are, and what finds them. */
export function tableNameOf(question: Question, key: Key, facts: readonly InputFacts[]): string {
  const { open } = consequencesOf(key.partition, question, facts);
  const subject = open.find((input) => {
    const own = facts[input]?.keys[0]?.terms ?? [];
    return consequencesOf([...key.partition, ...own], question, facts).open.length === 0;
  });
  const { source } = certain(question.inputs[subject ?? 0], "an input");
  const isOwnId = open.length === 0 && key.partition.length === 1;
  const by = key.partition.map(({ name, value }) =>
    isOwnId
      ? name.replace(/.*_id$/, "id")
      : snakeCase(name === "id" ? value : name).replace(/_id$/, ""),
  );
  return snakeCase(
    `${source}${question.outputs.some(({ term }) => term.aggregate) ? "_totals" : ""}_by_${by.join("_")}`,
  );
}
