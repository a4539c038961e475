import type { Access, Offered } from "./access";
import { type InputFacts, consequencesOf } from "./dependencies";
import { type Term, groupsOf, termsOf } from "./question";

export interface Reason {
  readonly column: string;
  readonly role: "partition" | "clustering" | "static";
  readonly descending: boolean;
  readonly reason: string;
}

const KEY_WORDS = { primary: "primary key", unique: "a unique key" } as const;

/** Why each key column and each static column of a table stands where it does, for one query. */
export function reasonsOf(access: Access, facts: readonly InputFacts[]): Reason[] {
  const { offer, question, bound } = access;
  const terms = [
    ...termsOf(question.outputs),
    ...termsOf(bound),
    ...facts.flatMap((f) => f.columns),
  ];
  const heldBy = (offered: Offered) => terms.filter(({ value }) => offered.holds.includes(value));
  const shared = consequencesOf(offer.partition.flatMap(heldBy), question, facts);

  function partitionReason({ column, aid }: Offered): string {
    const restriction = bound.find((one) => one.column === column);
    if (restriction?.operator === "IN")
      return "The query gives a list of its values, and each names a partition.";
    if (restriction) return "The query gives its value, which names the partition to read.";
    if (aid?.kind === "period")
      return `It starts a new partition each ${aid.size}, so that none grows too large.`;
    if (aid?.kind === "hash")
      return `It spreads the rows over ${aid.size} partitions, so that none grows too large.`;
    return "The query lists its values, and each has one partition.";
  }

  function clusteringReason({ column, holds, aid }: Offered): string {
    if (aid?.kind === "null-flag")
      return `${aid.of} can be null, which a key cannot hold, so this flag keeps those rows.`;
    const among = (some: readonly Term[]) =>
      some.some(
        ({ value }) => holds.includes(value) || (aid?.kind === "filled" && aid.of === value),
      );
    const restriction = bound.find((one) => one.column === column);
    const direction = access.orderBy.find((by) => by.column === column)?.descending;
    const order =
      direction === undefined
        ? undefined
        : direction === column.descending
          ? `is ordered by it, ${direction ? "descending" : "ascending"}`
          : "is ordered by it, and reads the partition backwards";
    if (restriction?.operator === "=" || restriction?.operator === "IN") {
      return "The query gives its value, which finds the rows within the partition.";
    }
    if (restriction)
      return `The query takes a range of it${order ? ` and ${order}` : ""}, so its rows lie side by side.`;
    if (order) return `The query ${order}, so the rows are stored sorted.`;
    if (among(groupsOf(question) ?? [])) return "The query has a row for each of its values.";
    for (const [index, { keys }] of facts.entries()) {
      const origin = keys.find((key) => among(key.terms))?.origin;
      const source = question.inputs[index]?.source;
      if (origin === "data")
        return `No two rows of ${source} share it, so it keeps rows from overwriting each other.`;
      if (origin)
        return `As ${KEY_WORDS[origin]} of ${source}, it keeps rows from overwriting each other.`;
    }
    return "It tells apart rows that would otherwise overwrite each other.";
  }

  function staticReason(offered: Offered): string {
    return heldBy(offered).some(shared.follows)
      ? "It depends on the partition key alone, so each partition stores it once."
      : "The data has one value of it in each partition, which stores it once. No key guarantees that.";
  }

  const each = (some: readonly Offered[], role: Reason["role"], why: (one: Offered) => string) =>
    some.map((one) => ({
      column: one.column.name,
      role,
      descending: one.column.descending,
      reason: why(one),
    }));
  const statics = offer.columns.filter(
    (one) => one.column.role === "static" && heldBy(one).length > 0,
  );
  return [
    ...each(offer.partition, "partition", partitionReason),
    ...each(offer.clustering, "clustering", clusteringReason),
    ...each(statics, "static", staticReason),
  ];
}
