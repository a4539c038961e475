import { Failure } from "../../app/failure";
import { SqlFailure, type Workspace } from "../workspace/workspace";
import {
  NULL_TYPE,
  type Operand,
  asText,
  derived,
  isConstant,
  isInteger,
  refuseDoubt,
  retyped,
} from "./operand";

type Render = (args: readonly string[]) => string;

/** A result, with its operands in the form in which they were taken. */
type Bound = Operand & { readonly operands: readonly Operand[] };

/** Asks DuckDB what type an operation gives, and whether it takes its operands at all. */
export class Binder {
  constructor(private readonly workspace: Workspace) {}

  /** Tries the operands as they are, and then in the other forms that change no value. */
  async bind(render: Render, operands: readonly Operand[]): Promise<Bound> {
    const narrow = (type: string) => (operand: Operand) =>
      isInteger(operand.type) && !operand.constant ? retyped(operand, type) : operand;
    const spelled = (operand: Operand) => (operand.detected ? asText(operand) : operand);
    const attempts = [
      operands,
      operands.map(narrow("BIGINT")),
      operands.map(narrow("INTEGER")),
      operands.map((operand, index) => (index === 0 ? spelled : narrow("INTEGER"))(operand)),
      operands.map(spelled),
      // A column without values has no type, and some functions cannot choose one for it.
      ...["DATE", "BIGINT", "VARCHAR"].map((type) =>
        operands.map((operand) => (operand.type === NULL_TYPE ? retyped(operand, type) : operand)),
      ),
    ];

    let refusal: SqlFailure | undefined;
    for (const attempt of attempts) {
      try {
        const type = await this.typeOf(render, attempt);
        const sql = render(attempt.map((operand) => operand.sql));
        return { ...derived(sql, type, attempt), operands: attempt };
      } catch (error) {
        if (!(error instanceof SqlFailure) || error.problem.code !== "expression") throw error;
        refusal ??= error;
      }
    }
    operands.forEach(refuseDoubt);
    throw explained(refusal?.reason ?? "", operands);
  }

  private async typeOf(render: Render, operands: readonly Operand[]): Promise<string> {
    const args = operands.map((operand, i) => (isConstant(operand) ? operand.sql : `p${i}`));
    const columns = operands
      .map((operand, i) => (isConstant(operand) ? "" : `, CAST(NULL AS ${operand.type}) AS p${i}`))
      .join("");
    const [row] = await this.workspace.rows(
      `SELECT column_type FROM (DESCRIBE SELECT ${render(args)} FROM (SELECT 1${columns}))`,
    );
    return String(row?.[0]);
  }
}

function explained(reason: string, operands: readonly Operand[]): Failure {
  const [, name, types] = /argument types '(.+?)\((.*)\)'/.exec(reason) ?? [];
  if (name === undefined) return new Failure("expression", reason);
  const taken = types?.toLowerCase().replace(/varchar|string_literal/g, "text") || "nothing";
  const hint = operands.some(({ type }) => type === "VARCHAR")
    ? "A file's column is text when any of its values is no number or date. Give the column a " +
      'type in the source\'s "columns", or CAST it, and such rows are reported.'
    : undefined;
  return new Failure("expression", `${name} does not apply to ${taken}.`, { hint });
}
