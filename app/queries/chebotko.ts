import { type InputFacts, consequencesOf, fewest } from "./dependencies";
import {
  type Question,
  type Sorted,
  type Term,
  fixedTerms,
  groupsOf,
  has,
  isEquality,
  namesOf,
  once,
  termsOf,
  unservable,
} from "./question";

/** Chebotko's rules: equalities, then the range, then the order, then what makes a row unique. */

export interface Key {
  readonly partition: readonly Term[];
  readonly clustering: readonly Sorted[];
  /** The inputs whose rows it does not tell apart yet, for want of a key. The data must do that. */
  readonly keyless: readonly number[];
}

export const ascending = (term: Term): Sorted => ({ term, descending: false, nullsFirst: false });

export function keyOf(question: Question, facts: readonly InputFacts[]): Key {
  vetRestrictions(question);
  const partition = partitionOf(question, facts);
  const leading = leadingOf(question, partition, facts);
  const start = [...partition, ...termsOf(leading)];
  const given = (more: readonly Term[]) => consequencesOf([...start, ...more], question, facts);
  const groups = groupsOf(question);

  const keys = given([]).open.flatMap((input) => facts[input]?.keys[0]?.terms ?? []);
  const candidates = once(groups ?? keys).filter((term) => !has(start, term));
  const keyless = groups ? [] : given(candidates).open;
  const unique = fewest(candidates, (terms) =>
    groups ? groups.every(given(terms).follows) : given(terms).open.length === keyless.length,
  );
  return { partition, clustering: [...leading, ...unique.map(ascending)], keyless };
}

function partitionOf(question: Question, facts: readonly InputFacts[]): Term[] {
  const { restrictions, groups, order, outputs } = question;
  const equal = termsOf(restrictions.filter(isEquality));
  if (equal.length > 0) return equal;

  const isList = groups && groups.length > 0 && outputs.every(({ term }) => !term.aggregate);
  if (isList && restrictions.length + order.length === 0) {
    return fewest(
      groups,
      (terms) => terms.length > 0 && groups.every(consequencesOf(terms, question, facts).follows),
    );
  }
  const [ranged] = termsOf(restrictions);
  const about = ranged
    ? `The query has a range on ${ranged.name} and no equality`
    : order.length > 0
      ? `The query orders all rows by ${namesOf(termsOf(order))} and has no equality`
      : `The query asks for ${namesOf(termsOf(outputs).slice(0, 4))} of all rows, with no equality`;
  const spread = ranged ?? order[0]?.term;
  const example =
    groups?.[0] ?? termsOf(outputs).find((term) => term !== spread && !term.aggregate);
  throw unservable(
    `${about}, so nothing names a partition and Cassandra would have to read them all.`,
    `Add an equality that the application knows${example ? `, such as ${example.value} = :${example.name}` : ""}.`,
    ...(spread && /^(timestamp|date)$/.test(spread.type)
      ? [`Ask for one period at a time, with TRUNC(${spread.value}, 'MM') = :month.`]
      : []),
    spread
      ? "For a short list, take all of it with SELECT DISTINCT, and filter and sort it in the application."
      : "For a short list, write SELECT DISTINCT, which can list the partitions of a table.",
  );
}

/** The range and the order, which must agree on the column that comes first. */
function leadingOf(question: Question, partition: readonly Term[], facts: readonly InputFacts[]) {
  const [range, ...further] = termsOf(question.restrictions.filter((one) => !isEquality(one)));
  if (range && further.length > 0) {
    throw unservable(
      `The query has ranges on ${namesOf([range, ...further])}. A partition is sorted one way, so it can be sliced by only one of them.`,
      `Keep the range on ${range.name}, and test ${namesOf(further)} in the application.`,
      `Turn the range on ${namesOf(further)} into an equality on a band or a period, and ask once for each.`,
    );
  }
  const shared = consequencesOf(partition, question, facts);
  const order = question.order.filter(
    ({ term }) => term.value === range?.value || !shared.follows(term),
  );
  const [first] = order;
  if (!range || first?.term.value === range.value) return order;
  if (first) {
    throw unservable(
      `The query has a range on ${range.name} and is ordered by ${first.term.name}. Rows that lie sorted by the one are not sorted by the other.`,
      `Order by ${range.name} first, or sort the rows by ${first.term.name} in the application.`,
      `Keep the order, and test ${range.name} in the application.`,
      `Turn the range on ${range.name} into an equality on a band or a period.`,
    );
  }
  return [ascending(range)];
}

/** Fails for restrictions that no key can answer, whatever the sources hold. */
export function vetRestrictions(question: Question): void {
  const { restrictions, groups } = question;
  for (const term of termsOf(restrictions)) {
    const own = restrictions.filter((one) => one.term.value === term.value);
    const sides = new Set(own.map(({ operator }) => operator[0]));
    if (own.length > 1 && (own.some(isEquality) || sides.size < own.length)) {
      throw unservable(
        `The query restricts ${term.name} with ${own.map((one) => one.operator).join(" and ")}. Cassandra takes one equality for a column, or one bound at each end.`,
        "Combine them in the application, and pass the narrower one.",
      );
    }
    if (groups && !term.aggregate && !has([...groups, ...fixedTerms(question)], term)) {
      throw unservable(
        `The query picks rows by several values of ${term.name} before it groups them. A table holds finished groups, and cannot hold them for every choice.`,
        `Group by ${term.name} too, and combine the groups in the application.`,
        "Ask for the rows without grouping them.",
      );
    }
  }
}
