import type { FindingCode } from "../../app/findings";
import { freeName } from "../../app/model/naming";
import { tableAt } from "../../app/model/place";
import { sourcesOf } from "../../app/project/connections";
import type { Table } from "../../app/project/schema";
import type { Access } from "../../app/queries/access";
import type { DesignRequest, DesignedQuery, QueryDesign } from "../../app/queries/calls";
import { keyOf } from "../../app/queries/chebotko";
import type { InputFacts } from "../../app/queries/dependencies";
import { tableNameOf, tableOf } from "../../app/queries/derive";
import {
  type Question,
  isEquality,
  namesOf,
  termsOf,
  unservable,
  withRestricted,
} from "../../app/queries/question";
import { reasonsOf } from "../../app/queries/reasons";
import { dutiesOf, statementText } from "../../app/queries/statement-text";
import type { TableReport } from "../../app/report";
import { plural } from "../../app/words";
import { proposeBucket } from "./buckets";
import type { DrawingBoard } from "./drawing-board";
import { inputFactsOf, withEvidence } from "./evidence";
import type { Query } from "./query";
import { refusable } from "./refusable";
import { widened } from "./sharing";

type Asked = DesignRequest["queries"][number];
type Served = Pick<DesignedQuery, "notes" | "bucket"> & { readonly table: string };

/** Finds or derives a table for each query. The most demanding go first, so that others can share theirs. */
export async function designQueries(
  request: DesignRequest,
  board: DrawingBoard,
): Promise<QueryDesign> {
  const designed = new Map<Asked, Partial<DesignedQuery>>();
  const read: { asked: Asked; query: Query }[] = [];
  for (const asked of request.queries) {
    const query = await refusable(() => board.read(asked.sql));
    if ("refusal" in query) designed.set(asked, query);
    else read.push({ asked, query });
  }
  read.sort((a, b) => rankOf(a.query.question) - rankOf(b.query.question));

  const served: { asked: Asked; query: Query; table: string }[] = [];
  for (const { asked, query: written } of read) {
    const tied = request.fresh ? undefined : await tiedAccess(asked, written, board);
    const misfit = tied && "refusal" in tied ? tied.refusal.message : undefined;
    const outcome = await refusable(async () => {
      if (tied && "offer" in tied)
        return {
          query: written,
          table: tied.offer.name,
          notes: await unlikeFilters(tied, written, board),
        };
      const query = { ...written, question: withKeyedConstants(written.question, request) };
      return { query, ...(await serve(query, written, request, board)) };
    });
    if ("refusal" in outcome) {
      designed.set(asked, { ...outcome, misfit });
    } else {
      const { query, ...rest } = outcome;
      designed.set(asked, { ...rest, misfit });
      served.push({ asked, query, table: rest.table });
    }
  }
  // A later query may have changed the table of an earlier one.
  for (const { asked, query, table } of served) {
    const access = await accessTo(table, query, board);
    designed.set(asked, {
      ...designed.get(asked),
      cql: statementText(access, board.project.target.keyspace),
      duties: [...dutiesOf(access), ...(await paddingOf(access, query))],
      reasons: reasonsOf(access, await inputFactsOf(query)),
    });
  }

  const changed = [...board.changed];
  return {
    queries: request.queries.map((asked) => {
      const { name, sql } = asked;
      return { name, sql, duties: [], reasons: [], notes: [], ...designed.get(asked) };
    }),
    tables: Object.fromEntries(changed.map(([name, { table }]) => [name, table])),
    checks: Object.fromEntries(changed.map(([name, { check }]) => [name, check])),
  };
}

function rankOf({ restrictions, order, inputs }: Question): number {
  const equalities = restrictions.filter(isEquality).length;
  return (equalities || 100) * 1000 - (restrictions.length + order.length) * 10 - inputs.length;
}

async function accessTo(name: string, query: Query, board: DrawingBoard): Promise<Access> {
  return (await board.match(name, tableAt(board.project, name), query)).access();
}

function tiedAccess({ table }: Asked, query: Query, board: DrawingBoard) {
  const exists = table !== undefined && Object.hasOwn(board.project.tables, table);
  return exists ? refusable(() => accessTo(table, query, board)) : undefined;
}

/** A key that fits is half of it. The proof settles the rest, but this much can be seen beforehand. */
async function unlikeFilters(
  { offer, question }: Access,
  query: Query,
  board: DrawingBoard,
): Promise<string[]> {
  const { name } = offer;
  const applied = (await board.match(name, tableAt(board.project, name), query)).filters();
  const asked = question.filters.map(({ value }) => value);
  return [
    ...asked
      .filter((value) => !applied.includes(value))
      .map(
        (value) =>
          `${name} does not apply ${value}, so it may return rows that the query does not.`,
      ),
    ...(applied.some((value) => !asked.includes(value ?? ""))
      ? [`${name} has a filter that the query does not, so it may lack rows.`]
      : []),
  ];
}

/** Pasted SQL often has a sample value where the application has a parameter. */
function withKeyedConstants(question: Question, { byGroups }: DesignRequest): Question {
  if (question.restrictions.some(isEquality)) return question;
  const [first] = byGroups ? (question.groups ?? []) : [];
  if (!first) return withRestricted(question, isEquality);
  if (question.restrictions.length > 0) {
    throw unservable(
      `A table holds every group, so it cannot apply the condition on ${namesOf(termsOf(question.restrictions))}.`,
      "Leave the condition out.",
    );
  }
  return {
    ...question,
    restrictions: [{ term: first, operator: "=", arguments: [{ marker: first.name }] }],
  };
}

async function serve(
  query: Query,
  written: Query,
  request: DesignRequest,
  board: DrawingBoard,
): Promise<Served> {
  const facts = await inputFactsOf(query);
  // A list has no table of its own unless it is DISTINCT, so it is given another's even so.
  const mayShare = !request.fresh || query.question.restrictions.length === 0;
  const shared = mayShare ? await share(written, facts, board) : undefined;
  return shared ?? derive(query, facts, request, board);
}

async function share(
  query: Query,
  facts: readonly InputFacts[],
  board: DrawingBoard,
): Promise<Served | undefined> {
  const fitting: { name: string; table: Table; before: Table }[] = [];
  for (const [name, before] of Object.entries(board.project.tables)) {
    if (!query.question.inputs.every(({ source }) => sourcesOf(before).includes(source))) continue;
    const outcome = await refusable(async () => ({
      table: await widened(before, await board.match(name, before, query), facts, board.sources),
    }));
    if ("table" in outcome && outcome.table) fitting.push({ name, table: outcome.table, before });
  }
  const best = fitting.find(({ table, before }) => table === before) ?? fitting[0];
  if (!best) return undefined;

  const { name, table, before } = best;
  if (table === before) return { table: name, notes: [] };
  board.changed.set(name, { table, check: await board.check(name, table) });
  const added = table.columns.slice(before.columns.length);
  const notes = [
    added.length > 0 && `${name} gains ${namesOf(added)} for this query.`,
    table.keepParents !== before.keepParents &&
      `${name} keeps a partition for each parent without rows, so that the list is whole.`,
  ];
  return { table: name, notes: notes.filter((note) => note !== false) };
}

async function derive(
  query: Query,
  inputs: readonly InputFacts[],
  request: DesignRequest,
  board: DrawingBoard,
): Promise<Served> {
  const { question } = query;
  const cutOff = question.inputs.flatMap(({ source }) => {
    const sample = board.samples.get(source);
    return sample?.cutOff
      ? [
          `The design rests on the first ${plural(sample.read, "row")} of ${source}. A check reads them all.`,
        ]
      : [];
  });
  const { key, facts } = await withEvidence(
    query,
    keyOf(question, inputs),
    inputs,
    cutOff.length === 0,
  );
  const name = freeName(tableNameOf(question, key, inputs), Object.keys(board.project.tables));
  const plain = tableOf(question, key, facts);
  const first = await board.check(name, plain);
  const large = first.findings.some(({ code }) => code === "large-partition");
  const bucket = large
    ? await proposeBucket(
        board.withOnly(name, plain),
        await board.match(name, plain, query),
        first,
        (one) => board.match(name, one, query),
      )
    : undefined;
  const split = request.bucket ? bucket?.table : undefined;
  const check = split ? await board.check(name, split) : first;
  // Nobody's parameter leaves these rows out, where the key was only taken from the grouping.
  const meant = MEANT.filter((code) => code !== "null-key" || !request.byGroups);
  board.changed.set(name, withAccepted(split ?? plain, check, meant));

  const keyless = key.keyless.map(
    (input) =>
      `${question.inputs[input]?.source} declares no key, so only today's data shows that this one keeps all its rows apart.`,
  );
  return { table: name, bucket: bucket?.text, notes: [...new Set([...keyless, ...cutOff])] };
}

/** What the SQL does as well: no parameter finds a null, and its own joins drop and repeat rows. */
const MEANT: readonly FindingCode[] = ["null-key", "unmatched", "fan-out"];

function withAccepted(table: Table, check: TableReport, meant: readonly FindingCode[]) {
  const accept = meant.filter((code) =>
    check.findings.some((one) => one.code === code && !one.accepted),
  );
  const findings = check.findings.map((one) =>
    accept.includes(one.code) ? { ...one, accepted: true, fix: undefined } : one,
  );
  return { table: { ...table, accept }, check: { ...check, findings } };
}

async function paddingOf({ bound }: Access, { terms }: Query): Promise<string[]> {
  const duties: string[] = [];
  for (const { term, column } of bound) {
    const { padded } = await terms.relation.operand(terms.tree(term));
    if (padded)
      duties.push(
        `${column.name} is a CHAR and is stored with its trailing spaces: bind it with them.`,
      );
  }
  return [...new Set(duties)];
}
