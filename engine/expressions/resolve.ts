import { Failure } from "../../app/failure";
import { named } from "../../app/names";
import { listed } from "../../app/words";
import type { SourceColumn } from "../sources/source";
import { TODAY_SYNTAX } from "./from-tree";
import type { Expression, Syntax } from "./syntax";

/** A source under the name by which one table's expressions know it. */
export interface NamedInput {
  readonly alias: string;
  readonly columns: readonly SourceColumn[];
}

/** Replaces each written column by the one column that it can mean. */
export function resolve(node: Syntax, inputs: readonly NamedInput[]): Expression {
  if (node.kind === "column") return column(node.path, inputs);
  if (!("args" in node)) return node;
  return { ...node, args: node.args.map((arg) => resolve(arg, inputs)) };
}

function columnsText({ alias, columns }: NamedInput): string {
  if (columns.length === 0) return `${alias} is empty, and has no columns.`;
  return `${alias} has: ${listed(columns.map(({ name }) => name))}.`;
}

function column(path: readonly string[], inputs: readonly NamedInput[]): Expression {
  const written = path.join(".");
  const name = path.at(-1) ?? "";
  const alias = path.slice(0, -1).join(".");
  const searched = alias ? named(inputs, alias, (input) => input.alias) : inputs;
  if (searched.length === 0) {
    throw new Failure("expression", `${written} names "${alias}", which is not a source here.`, {
      hint: `The sources here are: ${listed(inputs.map((input) => input.alias))}.`,
    });
  }

  const found = searched.flatMap((input) =>
    named(input.columns, name, (c) => c.name).map((column) => ({ input, column })),
  );
  const [first, second] = found;
  if (!first) {
    if (written.toLowerCase() === "current_timestamp") return { kind: "now" };
    if (written.toLowerCase() === "current_date") return TODAY_SYNTAX;
    const hint = searched.map(columnsText).join(" ");
    throw new Failure("expression", `There is no column ${written}.`, { hint });
  }
  if (second) {
    const meanings = found.map(({ input, column }) => `${input.alias}."${column.name}"`);
    throw new Failure("expression", `${written} could mean ${meanings.join(" or ")}.`, {
      hint: "Write the one that you mean, with its source and in its exact case.",
    });
  }
  if (first.column.kind === "unsupported") {
    const { type, refusal } = first.column;
    const why = refusal ? `does not copy: ${refusal}` : "cannot read";
    throw new Failure("expression", `${written} has the type ${type}, which Widerow ${why}.`);
  }
  return {
    kind: "column",
    input: inputs.indexOf(first.input),
    column: first.input.columns.indexOf(first.column),
  };
}
