import { isCqlType, isNumberType, isTextType } from "../../app/cql/types";
import { certain } from "../../app/failure";
import {
  type Access,
  type Aid,
  type Offer,
  type Offered,
  accessOf,
} from "../../app/queries/access";
import {
  type Question,
  type Term,
  isEquality,
  termsOf,
  withRestricted,
} from "../../app/queries/question";
import { type Expression, conjunctsOf, identityOf, inputsIn } from "../expressions/syntax";
import type { PlannedTable } from "../plan/plan";
import type { Query } from "./query";
import { withColumns } from "./trees";

/** A table beside a query, each of its inputs taken for one of the query's or for none. */
export class Match {
  private constructor(
    readonly table: PlannedTable,
    readonly query: Query,
    /** For each input of the table, the query's. */
    readonly inputs: readonly (number | undefined)[],
  ) {}

  /** Where a source is read twice, the pairing under which the most of the two agrees. */
  static of(table: PlannedTable, query: Query): Match {
    let pairings: (number | undefined)[][] = [[]];
    for (const { source } of table.inputs) {
      const same = query.question.inputs.flatMap((input, index) =>
        input.source === source ? [index] : [],
      );
      pairings = pairings.flatMap((taken) =>
        [...same.filter((index) => !taken.includes(index)), undefined].map((index) => [
          ...taken,
          index,
        ]),
      );
    }
    const matches = pairings.map((inputs) => new Match(table, query, inputs));
    return matches.reduce((best, match) => (match.agreement() > best.agreement() ? match : best));
  }

  /** An expression of the table over the query's inputs, if it has all that it needs there. */
  moved(tree: Expression): Expression | undefined {
    if (inputsIn(tree).some((input) => this.inputs[input] === undefined)) return undefined;
    return withColumns(tree, (column) => ({
      ...column,
      input: certain(this.inputs[column.input], "an input"),
    }));
  }

  value(tree: Expression): string | undefined {
    const moved = this.moved(tree);
    return moved && this.query.terms.value(moved);
  }

  /** The table's conditions, as the query would write them. One that it cannot has no text. */
  filters(): (string | undefined)[] {
    const { where } = this.table;
    return where ? conjunctsOf(where.tree).map((tree) => this.value(tree)) : [];
  }

  /** How the table answers a query that is tied to it. It fails if the table cannot. */
  access(): Access {
    const offer = this.offer(true);
    return accessOf(this.asked(offer), offer);
  }

  /** The question with those of its constants as parameters that the table has in its key. */
  asked(offer: Offer): Question {
    const keyed = [...offer.partition, ...offer.clustering].flatMap(({ holds }) => holds);
    const applied = this.filters();
    const { question } = this.query;
    const given = termsOf(question.restrictions.filter(isEquality)).map(({ value }) => value);
    const needed = offer.partition
      .flatMap(({ holds }) => holds)
      .filter((value) => !given.includes(value));
    return withRestricted(
      question,
      (one, { value }) =>
        (isEquality(one) && needed.includes(one.term.value)) ||
        (keyed.includes(one.term.value) && !applied.includes(value)),
    );
  }

  /**
   * What the table's columns hold for the query. A `loose` offer also takes a column for a term
   * that a join finds equal to it or that has its name, and leaves it to the data to bear that out.
   */
  offer(loose: boolean): Offer {
    const { name, layout, values, joins, parents } = this.table;
    const terms = this.terms();
    const pairs = joins.flatMap((join) => join.pairs).map(({ near, far }) => [near.tree, far.tree]);
    const plain = layout.columns.filter(({ collection }) => !collection);
    const exact = plain.map((column): Offered => {
      const { tree } = certain(values[column.index], column.name);
      const equals = loose
        ? pairs.filter((pair) => pair.map(identityOf).includes(identityOf(tree))).flat()
        : [];
      const holds = [tree, ...equals].flatMap((one) => this.value(one) ?? []);
      const unlike = (value: string) =>
        terms.some((term) => term.value === value && kindOf(term.type) !== kindOf(column.type));
      return {
        column,
        holds: loose ? holds : holds.filter((value) => !unlike(value)),
        aid: this.aidOf(tree),
      };
    });
    const unheld = terms.filter(
      ({ value }) => loose && !exact.some(({ holds }) => holds.includes(value)),
    );
    const { outputs } = this.query.question;
    const callsIt = (term: Term, column: string) =>
      term.name === column ||
      outputs.some((one) => one.term.value === term.value && one.label === column);
    const columns = exact.map((offered) => {
      const namesake = unheld.find((term) => callsIt(term, offered.column.name.toLowerCase()));
      const taken = terms.some(({ value }) => offered.holds.includes(value));
      return namesake && !taken
        ? { ...offered, holds: [...offered.holds, namesake.value] }
        : offered;
    });
    const inKey = (part: PlannedTable["layout"]["key"]) =>
      part.map((column) =>
        certain(
          columns.find((one) => one.column === column),
          column.name,
        ),
      );
    return {
      name,
      columns,
      partition: inKey(layout.partition),
      clustering: inKey(layout.clustering),
      keepsParents: !!parents,
    };
  }

  private terms(): Term[] {
    const { outputs, order, restrictions, filters } = this.query.question;
    return termsOf([
      ...restrictions,
      ...outputs,
      ...order,
      ...filters.flatMap((one) => one.restriction ?? []),
    ]);
  }

  private agreement(): number {
    const held = this.table.values.map(({ tree }) => this.value(tree));
    const sides = this.query.question.inputs.flatMap(({ pairs }) =>
      pairs.map((pair) =>
        pair
          .map(({ value }) => value)
          .sort()
          .join(),
      ),
    );
    const ties = this.table.joins.flatMap(({ pairs }) =>
      pairs.filter(({ near, far }) =>
        sides.includes(
          [near, far]
            .map(({ tree }) => this.value(tree))
            .sort()
            .join(),
        ),
      ),
    );
    return this.terms().filter(({ value }) => held.includes(value)).length + 2 * ties.length;
  }

  private aidOf(tree: Expression): Aid | undefined {
    const aid = (kind: Aid["kind"], subject: Expression | undefined, size = "") => {
      const [of, value] = [subject && this.value(subject), this.value(tree)];
      return of === undefined || value === undefined ? undefined : { kind, of, value, size };
    };
    const [first, second] = "args" in tree ? tree.args : [];
    if (tree.kind === "logic" && tree.operator === "IS NULL") return aid("null-flag", first);
    if (tree.kind !== "call" || !first) return undefined;
    if (tree.name === "coalesce") return aid("filled", first);
    if (tree.name === "date_trunc" && first.kind === "text")
      return aid("period", second, first.value);
    const hashed = tree.name === "%" && first.kind === "call" && first.name === "md5_number_lower";
    return hashed && second?.kind === "number" && second.type === "INTEGER"
      ? aid("hash", first.args[0], second.digits)
      : undefined;
  }
}

/** Types of one kind sort alike. */
function kindOf(type: string): string {
  if (!isCqlType(type)) return "blob";
  return isNumberType(type) ? "number" : isTextType(type) ? "text" : type;
}
