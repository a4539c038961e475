import { certain } from "../../app/failure";
import { singular, snakeCase } from "../../app/model/naming";
import { type Key, ascending } from "../../app/queries/chebotko";
import { type InputFacts, type SourceKey, consequencesOf } from "../../app/queries/dependencies";
import type { Facts } from "../../app/queries/derive";
import { type Term, has, once, termsOf, unservable } from "../../app/queries/question";
import { plural } from "../../app/words";
import { allOf, tried } from "../workspace/sql";
import { type Query, type Value, rowsOf } from "./query";

/** What the sources' keys and their data say about a query's rows. */

export async function inputFactsOf(query: Query): Promise<InputFacts[]> {
  const { terms, question } = query;
  const restricted = termsOf(question.restrictions);
  const facts: InputFacts[] = [];
  for (const [input, { open }] of terms.statement.inputs.entries()) {
    const columns = new Map<string, Term>();
    for (const [column, { name }] of terms.relation.source(input).columns) {
      columns.set(name, await terms.term({ kind: "column", input, column }));
    }
    const { primaryKey, uniqueKeys = [] } = open.keys;
    const declared = [...(primaryKey ? [primaryKey] : []), ...uniqueKeys].flatMap(
      (key): SourceKey[] => {
        const own = key.columns.flatMap((name) => columns.get(name) ?? []);
        if (!key.enforced || own.length < key.columns.length) return [];
        if (key === primaryKey) return [{ terms: own, origin: "primary" }];
        // Rows whose unique key is null do not differ in it, but neither a parameter nor a join finds them.
        const found = [
          ...restricted,
          ...(question.inputs[input]?.pairs.map(([, far]) => far) ?? []),
        ];
        return own.every((term) => has(found, term)) ? [{ terms: own, origin: "unique" }] : [];
      },
    );
    const keyed = declared.some(({ origin }) => origin === "primary");
    facts.push({
      columns: [...columns.values()],
      keys: keyed ? declared : [...(await keysInData(query, input, columns)), ...declared],
    });
  }
  return facts;
}

/** A column that is called an id, and the columns that a join goes by, where no two rows share them. */
async function keysInData({ terms }: Query, input: number, columns: ReadonlyMap<string, Term>) {
  const { relation, statement } = terms;
  const { source, open } = certain(statement.inputs[input], "an input");
  const names = open.columns.map(({ name }) => snakeCase(name));
  const ids = ["id", `${singular(snakeCase(source))}_id`].map((name) => names.indexOf(name));
  const joined = statement.inputs.map(({ pairs }) =>
    pairs
      .flat()
      .flatMap((side) => (side.kind === "column" && side.input === input ? [side.column] : [])),
  );
  const candidates = [
    ...[...ids, /_id$/.test(names[0] ?? "") ? 0 : -1].map((one) => [one]),
    ...joined,
  ];

  const keys: SourceKey[] = [];
  for (const candidate of new Map(candidates.map((one) => [one.join(), one])).values()) {
    const own = candidate.flatMap((column) => columns.get(open.columns[column]?.name ?? "") ?? []);
    if (own.length === 0 || own.length < candidate.length) continue;
    const values: string[] = [];
    for (const column of candidate)
      values.push((await relation.operand({ kind: "column", input, column })).sql);
    const { rows, distinct } = await relation.workspace.counts(relation.rowsOf(input), {
      rows: "count(*)",
      distinct: `count(DISTINCT row(${values.join(", ")})) FILTER (${allOf(values.map((v) => `${v} IS NOT NULL`))})`,
    });
    if (rows === distinct) keys.push({ terms: own, origin: "data" });
  }
  return keys;
}

/** The rows that some parameters can find, with a column for each of some values. */
export class Evidence {
  private constructor(
    private readonly query: Query,
    private readonly table: string,
    private readonly values: readonly Value[],
  ) {}

  static async of(query: Query, wanted: readonly Value[], table: string): Promise<Evidence> {
    const restricted = termsOf(query.question.restrictions);
    const values = [...restricted, ...wanted];
    const { from, operands } = await rowsOf(query, values);
    await query.terms.relation.workspace.run(`
      CREATE OR REPLACE TABLE ${table} AS
      FROM (SELECT ${operands.map(({ sql }, index) => `${tried(sql)} AS e${index}`).join(", ")} FROM ${from})
      WHERE ${allOf(restricted.map((_, index) => `e${index} IS NOT NULL`))}`);
    return new Evidence(query, table, values);
  }

  private columns(some: readonly Value[]): string {
    return some
      .map(({ value }) => `e${this.values.findIndex((one) => one.value === value)}`)
      .join(", ");
  }

  private get workspace() {
    return this.query.terms.relation.workspace;
  }

  rows(): Promise<number> {
    return this.workspace.count(this.table);
  }

  distinct(some: readonly Value[]): Promise<number> {
    return this.workspace.count(`(SELECT DISTINCT ${this.columns(some)} FROM ${this.table})`);
  }

  async hasNull(value: Value): Promise<boolean> {
    return (await this.workspace.count(`${this.table} WHERE ${this.columns([value])} IS NULL`)) > 0;
  }

  /** The most rows that share all of some values. */
  async mostRows(some: readonly Value[]): Promise<number> {
    const sizes = `(SELECT count(*) AS n FROM ${this.table} GROUP BY ${this.columns(some)})`;
    return (await this.workspace.counts(sizes, { most: "max(n)" })).most;
  }
}

const isMeasure = ({ type }: Term) => /^(decimal|float|double|blob)$/.test(type);
const fitsKey = ({ type }: Term) => /^\w+$/.test(type) && type !== "duration";

/** Completes a key from the data where the sources' keys fall short, and finds nulls and statics. */
export async function withEvidence(
  query: Query,
  start: Key,
  inputs: readonly InputFacts[],
  whole: boolean,
): Promise<{ key: Key; facts: Facts }> {
  const { question } = query;
  const started = [...start.partition, ...termsOf(start.clustering)];
  const spare = once(start.keyless.flatMap((input) => inputs[input]?.columns ?? [])).filter(
    (term) => fitsKey(term) && !has(started, term),
  );
  const shared = consequencesOf(start.partition, question, inputs);
  const undeclared = inputs.filter(({ keys }) => keys.every(({ origin }) => origin === "data"));
  const loose = undeclared.flatMap(({ columns }) => columns.map(({ value }) => value));
  const unsure = termsOf(question.outputs).filter(
    (term) =>
      !term.aggregate &&
      !has(started, term) &&
      !shared.follows(term) &&
      term.reads.every((v) => loose.includes(v)),
  );
  const evidence = await Evidence.of(query, [...started, ...spare, ...unsure], "evidence");

  const apart = start.keyless.length > 0 ? await tellingApart(started, spare, evidence) : [];
  const key = { ...start, clustering: [...start.clustering, ...apart.map(ascending)] };
  const nullable: Term[] = [];
  for (const term of [...key.partition, ...termsOf(key.clustering)])
    if (await evidence.hasNull(term)) nullable.push(term);
  const blank = key.partition.find((term) => has(nullable, term));
  if (blank) {
    throw unservable(
      `The list has a row whose ${blank.name} is null, and no partition has a null key.`,
      `Add WHERE ${blank.value} IS NOT NULL, or give the null a value with NVL.`,
    );
  }

  // One row in each partition shows nothing, and neither does one value in all of them.
  const partitions = await evidence.distinct(key.partition);
  const steady: Term[] = [];
  for (const term of whole && (await evidence.rows()) >= 2 * partitions ? unsure : []) {
    const constant = (await evidence.distinct([...key.partition, term])) === partitions;
    if (constant && (await evidence.distinct([term])) > 1) steady.push(term);
  }
  return { key, facts: { inputs, nullable, steady } };
}

/** Adds the column that parts the most rows until none are alike. A measure is the last resort. */
async function tellingApart(start: readonly Term[], spare: readonly Term[], evidence: Evidence) {
  const rows = await evidence.rows();
  const alike = async (more: readonly Term[]) =>
    rows - (await evidence.distinct([...start, ...more]));
  const plain = spare.filter((term) => !isMeasure(term));
  const candidates = (await alike(plain)) === 0 ? plain : spare;
  const copies = await alike(candidates);
  if (copies > 0) {
    throw unservable(
      `${plural(copies, "row of the query is", "rows of the query are")} like another in every column, and a table keeps one row for each key.`,
      "Write SELECT DISTINCT to have each once, or group them and select count(*).",
    );
  }

  let chosen: Term[] = [];
  for (let left = await alike([]); left > 0;) {
    const before = chosen;
    for (const term of candidates.filter((one) => !before.includes(one))) {
      const now = await alike([...before, term]);
      if (now < left) [left, chosen] = [now, [...before, term]];
    }
  }
  for (const term of [...chosen].reverse()) {
    const others = chosen.filter((one) => one !== term);
    if ((await alike(others)) === 0) chosen = others;
  }
  return chosen;
}
