import { certain } from "../../app/failure";
import { compileAggregate } from "../expressions/aggregates";
import { Binder } from "../expressions/binder";
import { type Scope, compile, condition } from "../expressions/compile";
import { type Operand, isConstant } from "../expressions/operand";
import { type Expression, identityOf } from "../expressions/syntax";
import type { Extracted } from "../extract/extract";
import { aggregatesOf } from "../shape/grouping";
import { joinKeys } from "../shape/join-keys";
import { prefixOf } from "../shape/shaped";
import { allOf, tried } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import type { Statement } from "./statement";

export interface Wanted {
  readonly tree: Expression;
  readonly forFloat?: boolean;
}

/**
 * Writes a query's own FROM, WHERE and GROUP BY as SQL over the extracted sources. It knows nothing
 * of any table, and shares with the shaping of tables only what an expression means. A value that
 * cannot be computed is null: a run counts those rows, and here they need only not stop the rest.
 */
export class Relation {
  private readonly scope: Scope;

  constructor(
    private readonly statement: Statement,
    private readonly sources: ReadonlyMap<string, Extracted>,
    readonly workspace: Workspace,
    now: string,
  ) {
    this.scope = {
      binder: new Binder(workspace),
      now,
      known: (node) =>
        node.kind === "column"
          ? certain(
              this.source(node.input).columns.get(node.column),
              "an extracted column",
            ).operand(prefixOf(node.input))
          : undefined,
    };
  }

  source(input: number): Extracted {
    const { source } = certain(this.statement.inputs[input], "an input");
    return certain(this.sources.get(source), source);
  }

  /** The readable rows of one input, on which the operands of its columns can be used. */
  rowsOf(input: number): string {
    return `(SELECT COLUMNS('(.*)') AS '${prefixOf(input)}\\1' FROM ${this.source(input).view} WHERE fault IS NULL)`;
  }

  /** Good for its type alone if it aggregates. */
  operand(tree: Expression, forFloat = false): Promise<Operand> {
    return this.grouped({ tree, forFloat }, this.scope.known, String);
  }

  /** The query's rows before any parameter picks from them, and the wanted values in those. */
  async rows(
    filters: readonly Expression[],
    groups: readonly Expression[] | undefined,
    wanted: readonly Wanted[],
  ): Promise<{ from: string; operands: Operand[] }> {
    const tests: string[] = [];
    for (const filter of filters) tests.push(tried(condition(await this.operand(filter))));
    const joined = `${await this.joins()} WHERE ${allOf(tests)}`;
    const selected: string[] = [];
    const emit = (sql: string) => `g${selected.push(`${sql} AS g${selected.length + 1}`)}`;

    const keys = new Map<string, Operand>();
    for (const tree of groups ?? []) {
      const forFloat = wanted.some(
        (one) => one.forFloat && identityOf(one.tree) === identityOf(tree),
      );
      const { sql, spelling, ...rest } = await this.operand(tree, forFloat);
      const least = spelling && emit(`min(${tried(spelling)})`);
      keys.set(identityOf(tree), {
        ...rest,
        sql: emit(tried(sql)),
        spelling: least,
        loss: undefined,
        constant: undefined,
      });
    }
    const known = groups ? (node: Expression) => keys.get(identityOf(node)) : this.scope.known;
    const operands: Operand[] = [];
    for (const one of wanted) operands.push(await this.grouped(one, known, emit));
    if (!groups) return { from: `(SELECT * FROM ${joined})`, operands };

    const positions = [...keys.values()].map(({ sql }) => sql.slice(1));
    const by = positions.length > 0 ? `GROUP BY ${positions.join(", ")}` : "";
    return { from: `(SELECT ${selected.join(", ")} FROM ${joined} ${by})`, operands };
  }

  private async grouped(
    { tree, forFloat = false }: Wanted,
    known: Scope["known"],
    emit: (sql: string) => string,
  ) {
    const { binder } = this.scope;
    const totals = new Map<string, Operand>();
    for (const { node, forFloat: asFloat } of aggregatesOf(tree, forFloat)) {
      const args: Operand[] = [];
      for (const arg of node.args) {
        const operand = await compile(arg, this.scope, asFloat);
        args.push(
          isConstant(operand) ? operand : { ...operand, sql: tried(operand.sql), loss: undefined },
        );
      }
      totals.set(
        identityOf(node),
        await compileAggregate(node, args, { binder, forFloat: asFloat, emit }),
      );
    }
    return compile(
      tree,
      { ...this.scope, known: (node) => totals.get(identityOf(node)) ?? known(node) },
      forFloat,
    );
  }

  private async joins(): Promise<string> {
    let from = this.rowsOf(0);
    for (const [input, { optional, pairs }] of [...this.statement.inputs.entries()].slice(1)) {
      const equalities: string[] = [];
      for (const [near, far] of pairs) {
        const { sides } = joinKeys(await this.operand(near), await this.operand(far));
        equalities.push(sides.map(({ sql }) => tried(sql)).join(" = "));
      }
      from += ` ${optional ? "LEFT " : ""}JOIN ${this.rowsOf(input)} ON ${allOf(equalities)}`;
    }
    return from;
  }
}
