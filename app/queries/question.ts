import { Failure } from "../failure";
import type { Join } from "../project/schema";

/** What a query asks, in the terms that decide the shape of its table. */

/** A column of a source, or something computed from columns. */
export interface Term {
  /** As a table's `value` writes it. Two terms that say the same have the same. */
  readonly value: string;
  /** The name and the CQL type that suit it as a column. */
  readonly name: string;
  readonly type: string;
  /** The values of the source columns that it is computed from. */
  readonly reads: readonly string[];
  readonly aggregate: boolean;
}

/** A value that the application supplies each time. */
export interface Argument {
  readonly marker: string;
  /** What the query has in its place, where that is more than a parameter. */
  readonly computed?: string;
}

export type Operator = "=" | "IN" | "<" | "<=" | ">" | ">=";

/** An IN with one argument takes a list for it. */
export interface Restriction {
  readonly term: Term;
  readonly operator: Operator;
  readonly arguments: readonly Argument[];
}

/** A condition without parameters, which a table can apply once for all. */
export interface Filter {
  readonly value: string;
  /** The same as a restriction, for a table that has its column in the key instead. */
  readonly restriction?: Restriction;
}

export interface Sorted {
  readonly term: Term;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface Question {
  readonly inputs: readonly {
    readonly alias: string;
    readonly source: string;
    /** It is left-joined, so all its columns may be null. */
    readonly optional: boolean;
    /** The terms that its join finds equal: one of the inputs before it, and then its own. */
    readonly pairs: readonly (readonly [Term, Term])[];
  }[];
  readonly joins: readonly Join[];
  readonly filters: readonly Filter[];
  readonly restrictions: readonly Restriction[];
  readonly outputs: readonly { readonly term: Term; readonly label?: string }[];
  /** Set, if only to nothing, for a query that aggregates or is DISTINCT. */
  readonly groups?: readonly Term[];
  readonly order: readonly Sorted[];
  readonly limit?: { readonly count: string } | Argument;
}

export const isEquality = ({ operator }: Restriction) => operator === "=" || operator === "IN";

export function has(terms: readonly Term[], term: Term): boolean {
  return terms.some(({ value }) => value === term.value);
}

export function once(terms: readonly Term[]): Term[] {
  return terms.filter((term, index) => !has(terms.slice(0, index), term));
}

export function termsOf(parts: readonly { readonly term: Term }[]): Term[] {
  return once(parts.map(({ term }) => term));
}

/** The terms that have one value in each answer. */
export function fixedTerms({ restrictions }: Question): Term[] {
  return termsOf(restrictions.filter(({ operator }) => operator === "="));
}

/** Grouping the rows of one value gives what grouping all rows by that value too would. */
export function groupsOf(question: Question): Term[] | undefined {
  const fixed = fixedTerms(question).filter((term) => !term.aggregate);
  return question.groups && once([...fixed, ...question.groups]);
}

/** Makes restrictions of the filters that `wanted` picks, as far as the grouping allows. */
export function withRestricted(
  question: Question,
  wanted: (restriction: Restriction, filter: Filter) => boolean,
): Question {
  const { groups, filters } = question;
  const moved = filters.filter((filter) => {
    const { restriction: one } = filter;
    return one && wanted(one, filter) && (!groups || one.operator === "=" || has(groups, one.term));
  });
  return {
    ...question,
    filters: filters.filter((filter) => !moved.includes(filter)),
    restrictions: [...question.restrictions, ...moved.flatMap((one) => one.restriction ?? [])],
  };
}

export function namesOf(terms: readonly { readonly name: string }[]): string {
  const names = terms.map(({ name }) => name);
  return [names.slice(0, -1).join(", "), ...names.slice(-1)].filter(Boolean).join(" and ");
}

/** Says why no table serves a query. Each way out is a line of the hint. */
export function unservable(why: string, ...waysOut: readonly string[]): Failure {
  return new Failure("expression", why, { hint: waysOut.join("\n") || undefined });
}
