import { Failure, at, certain } from "../../app/failure";
import type { Join } from "../../app/project/schema";
import type { Parser } from "../expressions/parse";
import { type NamedInput, resolve } from "../expressions/resolve";
import { aggregatesIn, inputsIn } from "../expressions/syntax";
import type { OpenSource } from "../sources/source";
import type { Formula, PlannedInput, PlannedJoin } from "./plan";

/** Stands for a column that no expression fills. */
export function nothing(place: string): Formula {
  return { tree: { kind: "null" }, text: "NULL", place };
}

export function aggregates(formula: Formula): boolean {
  return aggregatesIn(formula.tree).length > 0;
}

export function misplaced({ text, place }: Formula, problem: string, hint?: string): Failure {
  return new Failure("expression", `${text} ${problem}.`, { place, hint });
}

export function refuseAggregates(formula: Formula | undefined): void {
  if (formula && aggregates(formula)) {
    throw misplaced(formula, "aggregates, where one row is all there is");
  }
}

/** Resolves the expressions of one table or nest against its own source and its joins. */
export class Formulas {
  readonly inputs: readonly PlannedInput[];
  private readonly named: readonly NamedInput[];

  constructor(
    private readonly owner: { source: string; as?: string; joins: readonly Join[] },
    readonly place: string,
    readonly sources: ReadonlyMap<string, OpenSource>,
    readonly parse: Parser,
  ) {
    this.inputs = [owner, ...owner.joins].map(({ source, as }) => ({
      alias: as ?? source,
      source,
    }));
    this.named = this.inputs.map(({ alias, source }) => ({
      alias,
      columns: certain(sources.get(source), source).columns,
    }));
  }

  async of(text: string, within: string, visible = this.named): Promise<Formula> {
    const place = `${this.place}.${within}`;
    const tree = await at(place, async () => resolve(await this.parse(text), visible));
    return { text, place, tree };
  }

  async optional(text: string | undefined, within: string): Promise<Formula | undefined> {
    return text ? this.of(text, within) : undefined;
  }

  async joins(): Promise<PlannedJoin[]> {
    const joins: PlannedJoin[] = [];
    for (const [j, { kind, on }] of this.owner.joins.entries()) {
      const visible = this.named.slice(0, j + 2);
      const pairs = [];
      for (const [p, pair] of on.entries()) {
        const sides = [];
        for (const [s, side] of pair.entries()) {
          sides.push(await this.of(side, `joins[${j}].on[${p}][${s}]`, visible));
        }
        pairs.push(oriented(sides, j + 1, this.inputs[j + 1]?.alias));
      }
      joins.push({ kind, pairs });
    }
    return joins;
  }
}

function oriented(
  sides: readonly Formula[],
  joined: number,
  alias = "",
): PlannedJoin["pairs"][number] {
  sides.forEach(refuseAggregates);
  const far = sides.find((side) => inputsIn(side.tree).join() === String(joined));
  const near = sides.find((side) => !inputsIn(side.tree).includes(joined));
  if (near && far) return { near, far };
  const hint = `One side of a pair uses only ${alias}, and the other only the sources before it.`;
  throw misplaced(certain(sides[0], "a side"), `cannot be paired with ${sides[1]?.text}`, hint);
}
