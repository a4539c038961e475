import { RESERVED } from "../console/keywords";
import type { LaidColumn } from "../cql/layout";
import { cqlName, cqlTableName } from "../cql/text";
import type { Access } from "./access";
import type { Argument } from "./question";

/** The CQL that the application runs for a query. */

/** The query's own columns, and then those that the application needs to merge or skip rows. */
export function selectedOf({
  outputs,
  merge,
  bare,
}: Access): { column: LaidColumn; label?: string }[] {
  const extras = [...merge.map(({ column }) => column), ...(bare ? [bare] : [])];
  const unselected = extras.filter((extra) => outputs.every(({ column }) => column !== extra));
  return [...outputs, ...[...new Set(unselected)].map((column) => ({ column }))];
}

function markerText({ marker }: Pick<Argument, "marker">): string {
  return `:${RESERVED.has(marker) ? cqlName(marker) : marker}`;
}

export function bucketMarker({ name }: LaidColumn): string {
  return `each_${name.toLowerCase().replace(/\W/g, "_")}`;
}

/** Its markers are those of `bound`, then those of `buckets`, and then the limit's. */
export function statementText(
  access: Access,
  keyspace: string,
  selected = selectedOf(access).map(({ column, label }) =>
    label && label !== column.name
      ? `${cqlName(column.name)} AS ${cqlName(label)}`
      : cqlName(column.name),
  ),
): string {
  const { bound, buckets, eachValue, orderBy, distinct, offer, question } = access;
  const conditions = [
    ...bound.map(({ column, operator, arguments: given }) => {
      const [first, ...more] = given.map(markerText);
      const name = cqlName(column.name);
      if (operator !== "IN" || eachValue)
        return `${name} ${operator === "IN" ? "=" : operator} ${first}`;
      return `${name} IN ${more.length > 0 ? `(${[first, ...more].join(", ")})` : first}`;
    }),
    ...buckets.map(({ column }) => `${cqlName(column.name)} = :${bucketMarker(column)}`),
  ];
  const order = orderBy.map((by) => `${cqlName(by.column.name)} ${by.descending ? "DESC" : "ASC"}`);
  const { limit } = question;
  const lines = [
    `SELECT ${distinct ? "DISTINCT " : ""}${selected.join(", ")}`,
    `FROM ${cqlTableName(keyspace, offer.name)}`,
    conditions.length > 0 && `WHERE ${conditions.join(" AND ")}`,
    order.length > 0 && `ORDER BY ${order.join(", ")}`,
    limit && `LIMIT ${"count" in limit ? limit.count : markerText(limit)}`,
  ];
  return `${lines.filter(Boolean).join("\n")};`;
}

/** What the application must do besides running the statement. */
export function dutiesOf({ bound, buckets, eachValue, merge, bare, question }: Access): string[] {
  const computed = bound
    .flatMap((one) => one.arguments)
    .filter((one) => one.computed !== undefined);
  const lists = bound.filter(({ operator }) => operator === "IN");
  const rounds = [
    ...(eachValue ? lists.map(({ column }) => `value of ${column.name}`) : []),
    ...buckets.map(({ column, aid }) =>
      aid.kind === "hash"
        ? `:${bucketMarker(column)} from 0 to ${BigInt(aid.size) - 1n}`
        : `${aid.size} that the query spans, with its start as :${bucketMarker(column)}`,
    ),
  ];
  const order = merge.map(({ column, descending }) => `${column.name}${descending ? " DESC" : ""}`);
  const combine =
    order.length > 0 ? `merge the answers by ${order.join(", ")}` : "put the answers together";
  return [
    ...computed.map(({ marker, computed: sql }) => `Bind ${sql} to :${marker}.`),
    rounds.length > 0 &&
      `Run it once for each ${rounds.join(" and each ")}, and ${combine}${question.limit ? ", up to the limit" : ""}.`,
    bare && `A partition without rows comes back as one row whose ${bare.name} is null: skip it.`,
    bound.length === 0 && "It reads every partition, so it suits a short list.",
    question.groups?.length === 0 &&
      "Where no source row matches, SQL gives one row of zero counts and nulls, and this gives none.",
  ].filter((duty) => typeof duty === "string");
}
