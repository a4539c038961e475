import { type Operand, isConstant } from "../expressions/operand";
import { firstOf, literal, tried } from "../workspace/sql";
import type { Fate } from "./shaped";

interface Exit {
  readonly when: string;
  readonly fate: Fate;
  /** SQL for the reason in words. */
  readonly reason: string;
}

export type Namer = () => string;

export function namer(): Namer {
  let next = 0;
  return () => `x${next++}`;
}

const isColumn = (sql: string) => /^\w+$/.test(sql);

/**
 * Builds a query by adding computed columns to a relation that has `fate` and `reason`. A row that
 * takes an exit stays in the relation with its fate, so that it can be counted and shown.
 */
export class Steps {
  private readonly layers: string[][] = [];
  private readonly depths = new Map<string, number>();
  private exits: Exit[] = [];
  fate = "fate";
  private reason = "reason";

  constructor(
    private readonly from: string,
    private readonly newName: Namer,
  ) {}

  /** Adds a column, in the first layer that can see all it uses, and returns its name. */
  define(sql: string): string {
    if (isColumn(sql)) return sql;
    const used = sql.match(/\bx\d+\b/g) ?? [];
    const depth = used.reduce((deepest, name) => Math.max(deepest, this.depths.get(name) ?? 0), 0);
    const name = this.newName();
    (this.layers[depth] ??= []).push(`${sql} AS ${name}`);
    this.depths.set(name, depth + 1);
    return name;
  }

  /** Adds a column that is null for a row that has left, and wherever `sql` raises an error. */
  attempt(sql: string): string {
    return isColumn(sql)
      ? sql
      : this.define(`CASE WHEN ${this.fate} IS NULL THEN ${tried(sql)} END`);
  }

  /** Computes an operand into plain columns. A row for which that fails is rejected. */
  evaluate(operand: Operand, what: string): Operand {
    if (isConstant(operand)) return operand;
    const { sql, spelling, loss } = operand;
    const extras = {
      spelling: spelling && this.attempt(spelling),
      loss: loss && this.attempt(loss),
    };
    if (isColumn(sql)) return { ...operand, ...extras };
    // In a list, a null result can be told from an error.
    const boxed = this.attempt(`[${sql}]`);
    const causes = "it divides by zero, overflows, or meets a value that it cannot convert";
    this.exit(`${boxed} IS NULL`, "bad-value", literal(`${what} cannot be computed: ${causes}`));
    return { ...operand, ...extras, sql: this.define(`${boxed}[1]`) };
  }

  exit(when: string, fate: Fate, reason: string): void {
    this.exits.push({ when, fate, reason });
  }

  /** Applies the exits so far. A row takes the first that fits it, and no later one. */
  settle(): void {
    if (this.exits.length === 0) return;
    const decide = (earlier: string, pick: (exit: Exit) => string) =>
      this.define(
        firstOf([
          { when: `${this.fate} IS NOT NULL`, then: earlier },
          ...this.exits.map((exit) => ({ when: exit.when, then: pick(exit) })),
        ]),
      );
    this.reason = decide(this.reason, (exit) => exit.reason);
    this.fate = decide(this.fate, (exit) => literal(exit.fate));
    this.exits = [];
  }

  /** The finished query, with `fate` and `reason` after the given columns. */
  select(columns: readonly string[]): string {
    this.settle();
    const from = this.layers.reduce(
      (inner, layer) => `(SELECT *, ${layer.join(", ")} FROM ${inner})`,
      this.from,
    );
    const outcome = `CAST(${this.fate} AS VARCHAR) AS fate, CAST(${this.reason} AS VARCHAR) AS reason`;
    return `(SELECT ${[...columns, outcome].join(", ")} FROM ${from})`;
  }
}

/** Selects all that a relation has, for `Steps.select` to put the new fate and reason after. */
export const EVERYTHING = "* EXCLUDE (fate, reason)";
