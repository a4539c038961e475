import type { LaidColumn } from "../cql/layout";
import { certain } from "../failure";
import { vetRestrictions } from "./chebotko";
import {
  type Question,
  type Restriction,
  type Sorted,
  type Term,
  fixedTerms,
  has,
  isEquality,
  namesOf,
  termsOf,
  unservable,
} from "./question";

/** How a table, whoever designed it, answers a question without filtering. */

/** A column that is in a key only to serve another value, which it is computed `of`. */
export interface Aid {
  readonly kind: "null-flag" | "filled" | "period" | "hash";
  readonly of: string;
  readonly value: string;
  /** The unit of a period, or the number of hash buckets. */
  readonly size: string;
}

export interface Offered {
  readonly column: LaidColumn;
  /** The values of the question's terms that the column holds. */
  readonly holds: readonly string[];
  readonly aid?: Aid;
}

/** A table in the terms of one question. */
export interface Offer {
  readonly name: string;
  readonly columns: readonly Offered[];
  readonly partition: readonly Offered[];
  readonly clustering: readonly Offered[];
  readonly keepsParents: boolean;
}

export interface Placed {
  readonly term: Term;
  readonly column: LaidColumn;
}

export interface Access {
  readonly question: Question;
  readonly offer: Offer;
  readonly outputs: readonly (Placed & { readonly label?: string })[];
  readonly bound: readonly (Restriction & Placed)[];
  /** Parts of the partition key that the query does not give. It is run for each of their values. */
  readonly buckets: readonly { readonly column: LaidColumn; readonly aid: Aid }[];
  /** The query is run for each value of an IN, since Cassandra cannot page through them in order. */
  readonly eachValue: boolean;
  readonly orderBy: readonly { readonly column: LaidColumn; readonly descending: boolean }[];
  /** The order in which the application merges the answers, where there are several. */
  readonly merge: readonly (Sorted & Placed)[];
  readonly distinct: boolean;
  /** Is null in the row that stands for a partition without rows, which the SQL does not return. */
  readonly bare?: LaidColumn;
}

const isShared = ({ role }: LaidColumn) => role === "partition" || role === "static";
const holds = (offered: Offered | undefined, term: Term) =>
  offered?.holds.includes(term.value) === true;
const columnsOf = (offered: readonly Offered[]) => offered.map(({ column }) => column);

export function columnFor({ columns }: Offer, term: Term): LaidColumn | undefined {
  return columns.find((offered) => holds(offered, term))?.column;
}

/** Fails, with the reason, unless the table can answer. */
export function accessOf(question: Question, offer: Offer): Access {
  const misfit = (why: string) => unservable(`${offer.name} cannot answer the query: ${why}.`);
  const placed = <Part extends { term: Term }>(part: Part) => {
    const column = columnFor(offer, part.term);
    if (!column) throw misfit(`it has no column for ${part.term.value}`);
    return { ...part, column };
  };
  vetRestrictions(question);
  const outputs = question.outputs.map(placed);
  const { bound, buckets, free } = boundKey(question, offer, misfit);

  const order = question.order.filter(({ term }) => !has(fixedTerms(question), term));
  const listed = termsOf(bound.filter(({ operator }) => operator === "IN"));
  const eachValue = listed.length > 0 && order.length > 0;
  const varying = order.filter(({ term }) => {
    const column = columnFor(offer, term);
    return !has(listed, term) && !(column && isShared(column));
  });
  if (bound.length === 0 && order.length > 0) {
    throw misfit(`partitions come in no useful order, and it asks for ${namesOf(termsOf(order))}`);
  }
  const orderBy = orderOf(varying, free, misfit);

  const shared = outputs.every(({ column }) => isShared(column)) && orderBy.length === 0;
  const whole = shared && buckets.length === 0 && bound.every(({ column }) => isShared(column));
  const distinct =
    whole && offer.clustering.length > 0 && (bound.length === 0 || !!question.groups);
  const unlisted = offer.partition.filter((one) => !outputs.some(({ term }) => holds(one, term)));
  if (bound.length === 0 && (unlisted.length > 0 || (offer.clustering.length > 0 && !distinct))) {
    throw misfit(
      "without an equality, it can only list its partition keys and their static columns",
    );
  }

  const [first] = offer.clustering;
  const wantsBare = question.inputs.some(
    ({ optional, alias }) =>
      optional && first?.holds.some((value) => value.startsWith(`${alias}.`)),
  );
  const showsBare =
    offer.keepsParents && !distinct && bound.every(({ column }) => isShared(column));
  return {
    question,
    offer,
    outputs,
    bound,
    buckets,
    eachValue,
    orderBy,
    merge: eachValue || buckets.length > 0 ? order.map(placed) : [],
    distinct,
    bare: showsBare && !wantsBare ? first?.column : undefined,
  };
}

type Misfit = (why: string) => Error;

/** Gives each restriction its key column. `free` is the clustering after the equalities. */
function boundKey({ restrictions }: Question, offer: Offer, misfit: Misfit) {
  const bound: (Restriction & Placed)[] = [];
  const buckets: Access["buckets"][number][] = [];
  let left = [...restrictions];
  const take = (offered: Offered | undefined, equality: boolean) => {
    const own = left.filter((one) => holds(offered, one.term) && isEquality(one) === equality);
    bound.push(...own.map((one) => ({ ...one, column: certain(offered, "a key column").column })));
    left = left.filter((one) => !own.includes(one));
    return own.length > 0;
  };

  for (const offered of restrictions.length > 0 ? offer.partition : []) {
    if (take(offered, true)) continue;
    const { column, aid } = offered;
    if (aid?.kind !== "period" && aid?.kind !== "hash") {
      throw misfit(`its partition key has ${column.name}, for which the query gives no value`);
    }
    buckets.push({ column, aid });
  }
  let given = 0;
  while (take(offer.clustering[given], true)) given++;
  const free = offer.clustering.slice(given);
  take(free[0], false);

  const [stray] = left;
  if (!stray) return { bound, buckets, free };
  const later = free.some((offered) => holds(offered, stray.term));
  throw misfit(
    later
      ? `${stray.term.name} comes after ${free[0]?.column.name} in its key, for which the query gives no single value`
      : `the query restricts ${stray.term.name}, which its key cannot search by`,
  );
}

function orderOf(order: readonly Sorted[], free: readonly Offered[], misfit: Misfit) {
  const wanted: { column: LaidColumn; descending: boolean }[] = [];
  const sortedBy = `its rows are sorted by ${namesOf(columnsOf(free))}`;
  for (const { term, descending, nullsFirst } of order) {
    const [next, after] = free.slice(wanted.length);
    // The whole key leaves one row, which needs no further order.
    if (!next) break;
    const serves = (one: Offered | undefined, kind: Aid["kind"]) =>
      one?.aid?.kind === kind && one.aid.of === term.value;
    if (holds(next, term)) {
      wanted.push({ column: next.column, descending });
    } else if (after && serves(next, "null-flag") && serves(after, "filled")) {
      wanted.push(
        { column: next.column, descending: nullsFirst },
        { column: after.column, descending },
      );
    } else {
      throw misfit(`${sortedBy}, and the query asks for the order of ${namesOf(termsOf(order))}`);
    }
  }
  if (new Set(wanted.map(({ column, descending }) => column.descending === descending)).size > 1) {
    throw misfit(
      `${sortedBy}, in directions that are neither those of the query nor all their opposites`,
    );
  }
  return wanted;
}
