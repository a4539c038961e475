import type { Question, Term } from "./question";

/** Which values follow from which, by the sources' keys and the query's joins. */

export interface SourceKey {
  readonly terms: readonly Term[];
  /** A key of the `data` is one that the source does not declare, and no two of its rows share. */
  readonly origin: "primary" | "unique" | "data";
}

/** What is known of one of a question's inputs. */
export interface InputFacts {
  readonly columns: readonly Term[];
  /** The best first. */
  readonly keys: readonly SourceKey[];
}

export interface Consequences {
  follows(term: Term): boolean;
  /** The inputs of which more than one row is still possible. */
  readonly open: readonly number[];
}

export function consequencesOf(
  given: readonly Term[],
  { inputs }: Question,
  facts: readonly InputFacts[],
): Consequences {
  const known = new Set(given.map(({ value }) => value));
  const follows = ({ value, reads, aggregate }: Term) =>
    known.has(value) || (!aggregate && reads.every((column) => known.has(column)));
  const settled = ({ keys }: InputFacts) => keys.some(({ terms }) => terms.every(follows));

  for (let size = -1; size < known.size;) {
    size = known.size;
    for (const input of facts.filter(settled))
      for (const { value } of input.columns) known.add(value);
    for (const { optional, pairs } of inputs) {
      // A left join's own side is null unless every pair matches, and so says nothing of the other.
      const matched = !optional || pairs.every(([near]) => follows(near));
      for (const [near, far] of pairs) {
        if (matched && follows(near)) known.add(far.value);
        if (!optional && follows(far)) known.add(near.value);
      }
    }
  }
  return { follows, open: facts.flatMap((input, index) => (settled(input) ? [] : [index])) };
}

/** Drops, from the last on, each term without which the rest are still `enough`. */
export function fewest(
  terms: readonly Term[],
  enough: (terms: readonly Term[]) => boolean,
): Term[] {
  return terms.reduceRight(
    (kept, term) => {
      const others = kept.filter((one) => one !== term);
      return enough(others) ? others : kept;
    },
    [...terms],
  );
}
