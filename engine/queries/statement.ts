import { certain } from "../../app/failure";
import { freeName, snakeCase } from "../../app/model/naming";
import { referenceText } from "../../app/model/references";
import { named } from "../../app/names";
import { connectionOf } from "../../app/project/connections";
import type { Project } from "../../app/project/schema";
import { unservable } from "../../app/queries/question";
import type { DuckNode, DuckSelect } from "../expressions/duckdb-tree";
import { makeTreeReader } from "../expressions/parse";
import { resolve } from "../expressions/resolve";
import { type Expression, type Syntax, columnsIn, conjunctsOf } from "../expressions/syntax";
import { expressionText } from "../expressions/text";
import type { OpenSource } from "../sources/source";
import type { Workspace } from "../workspace/workspace";
import { type Pair, type WrittenInput, inputsOf, joinOrder } from "./from-clause";
import { PARAMETER, isPlainStar, parseSelect, unsupported } from "./select";
import { BINDS, withColumns } from "./trees";

export interface Input extends Pick<WrittenInput, "source" | "open" | "optional"> {
  /** What a table's expressions call it. */
  readonly alias: string;
  readonly pairs: readonly Pair[];
}

/** A query with every name resolved, and its inputs in an order in which a table can join them. */
export interface Statement {
  readonly inputs: readonly Input[];
  readonly outputs: readonly { readonly tree: Expression; readonly label?: string }[];
  readonly conditions: readonly Expression[];
  readonly groups: readonly Expression[];
  readonly having: readonly Expression[];
  readonly distinct: boolean;
  readonly order: readonly { tree: Expression; descending: boolean; nullsFirst: boolean }[];
  readonly limit?: Expression;
  readonly binds: readonly string[];
  /** It reads an Oracle database, and so is taken to mean what it means there. */
  readonly oracle: boolean;
}

export async function readStatement(
  sql: string,
  project: Project,
  open: (source: string) => Promise<OpenSource>,
  workspace: Workspace,
): Promise<Statement> {
  const { select, binds } = await parseSelect(sql, workspace);
  const written = await inputsOf(select.from_table, project, open);
  const names = new Names(written, await makeTreeReader(workspace));
  const outputs = select.select_list.flatMap((node) => names.outputs(node));

  const joining = written.map((input, index) => [
    ...names.conditions(input.on),
    ...names.usingPairs(index),
  ]);
  const pool = joining.flatMap((conditions, index) => (written[index]?.optional ? [] : conditions));
  const { steps, rest } = joinOrder(
    written,
    joining,
    [...pool, ...names.conditions(select.where_clause)],
    (node) => textOf(node, { inputs: written, binds }),
  );
  const moved = (tree: Expression) =>
    withColumns(tree, (column) => ({
      ...column,
      input: steps.findIndex(({ input }) => input === column.input),
    }));

  const aliases: string[] = [];
  const inputs = steps.map(({ input, pairs }): Input => {
    const { alias, source, open: opened, optional } = certain(written[input], "an input");
    const taken = [...aliases, ...written.map((one) => one.source.toLowerCase())];
    aliases.push(aliases.includes(source) ? freeName(snakeCase(alias), taken) : source);
    const own = pairs.map(([near, far]): Pair => [moved(near), moved(far)]);
    return { alias: certain(aliases.at(-1), alias), source, open: opened, optional, pairs: own };
  });

  const { orders, limit, distinct } = modifiersOf(select);
  const kindOf = (source: string) =>
    connectionOf(project, certain(project.sources[source], source).connection).kind;
  return {
    inputs,
    outputs: outputs.map((output) => ({ ...output, tree: moved(output.tree) })),
    conditions: rest.map(moved),
    groups: select.group_expressions.map((node) => moved(names.selected(node, outputs, false))),
    having: (select.having ? conjunctsOf(names.tree(select.having, outputs)) : []).map(moved),
    distinct,
    order: orders.map(({ expression, type, null_order }) => {
      const descending = type === "DESCENDING";
      // Unless the query says otherwise, null is the greatest value, as in Oracle and PostgreSQL.
      const nullsFirst = /FIRST/.test(null_order) || (descending && !/LAST/.test(null_order));
      return { tree: moved(names.selected(expression, outputs, true)), descending, nullsFirst };
    }),
    limit: limit && names.tree(limit),
    binds,
    oracle: inputs.some(({ source }) => kindOf(source) === "oracle"),
  };
}

function modifiersOf({ modifiers }: DuckSelect) {
  return {
    orders: modifiers.flatMap((one) => (one.type === "ORDER_MODIFIER" ? one.orders : [])),
    limit: modifiers.flatMap((one) => (one.type === "LIMIT_MODIFIER" ? (one.limit ?? []) : []))[0],
    distinct: modifiers.some((one) => one.type === "DISTINCT_MODIFIER"),
  };
}

export function textOf(
  node: Expression,
  { inputs, binds }: { inputs: readonly Pick<Input, "alias" | "open">[]; binds: readonly string[] },
): string {
  return expressionText(node, ({ input, column }) => {
    if (input === BINDS) return certain(binds[column], "a parameter");
    const { alias, open } = certain(inputs[input], "an input");
    const siblings = open.columns.map(({ name }) => name);
    return referenceText(alias, certain(siblings[column], "a column"), siblings);
  });
}

/** The positions of the columns that a statement reads, for each of its sources. */
export function columnsRead(statement: Statement): Map<string, number[]> {
  const { inputs, outputs, conditions, groups, having, order } = statement;
  const trees = [
    ...inputs.flatMap(({ pairs }) => pairs.flat()),
    ...[...outputs, ...order].map(({ tree }) => tree),
    ...[conditions, groups, having].flat(),
  ];
  const read = new Map(inputs.map(({ source }): [string, number[]] => [source, []]));
  for (const { input, column } of trees.flatMap(columnsIn))
    read.get(inputs[input]?.source ?? "")?.push(column);
  return read;
}

type Outputs = Statement["outputs"];

/** Resolves what a query writes against the tables as it names them. */
class Names {
  private readonly named;

  constructor(
    private readonly inputs: readonly WrittenInput[],
    private readonly syntaxOf: (node: DuckNode) => Syntax,
  ) {
    this.named = inputs.map(({ alias, open }) => ({ alias, columns: open.columns }));
  }

  /** A name that is no column may be the label of one of `outputs`. */
  tree(node: DuckNode, outputs: Outputs = []): Expression {
    const walk = (syntax: Syntax): Expression => {
      if (syntax.kind === "column") return this.column(syntax.path, outputs);
      return "args" in syntax ? { ...syntax, args: syntax.args.map(walk) } : syntax;
    };
    return walk(this.syntaxOf({ ...node, alias: "" }));
  }

  conditions(node: DuckNode | null | undefined): Expression[] {
    return node ? conjunctsOf(this.tree(node)) : [];
  }

  outputs(node: DuckNode): Outputs {
    if (node.class !== "STAR") return [{ tree: this.tree(node), label: node.alias || undefined }];
    if (!isPlainStar(node))
      throw unsupported("a * that is more than all columns", "Name the columns.");
    const table = node.relation_name;
    const inputs = table
      ? named(this.inputs, table, ({ alias }) => alias)
      : this.inputs.toSorted((a, b) => a.place - b.place);
    if (inputs.length === 0) throw unservable(`${table}.* names no table of the query.`);
    return inputs.flatMap(({ alias, open, using }) =>
      open.columns
        .filter(({ name }) => table || named(using, name, String).length === 0)
        .map(({ name }) => ({ tree: this.column([alias, name]) })),
    );
  }

  /** An item of ORDER BY or GROUP BY, which may be the position or the label of an output. */
  selected(node: DuckNode, outputs: Outputs, labelFirst: boolean): Expression {
    if (node.class === "COLUMN_REF" && node.column_names.length === 1 && labelFirst) {
      const called = ({ label, tree }: Outputs[number]) =>
        label ??
        (tree.kind === "column" ? (this.named[tree.input]?.columns[tree.column]?.name ?? "") : "");
      const [output, other] = named(outputs, node.column_names.join(), called);
      if (output && !other) return output.tree;
    }
    const tree = this.tree(node, outputs);
    if (tree.kind !== "number") return tree;
    const output = outputs[Number(tree.digits) - 1];
    if (!output)
      throw unservable(`The query selects no column number ${tree.digits} to order or group by.`);
    return output.tree;
  }

  usingPairs(index: number): Expression[] {
    const { alias, using } = certain(this.inputs[index], "an input");
    return using.map((name) => {
      const [near] = this.holders(name);
      if (!near || this.inputs.indexOf(near) >= index)
        throw unservable(`No table before ${alias} has a column ${name}.`);
      return {
        kind: "compare",
        operator: "=",
        args: [near.alias, alias].map((one) => this.column([one, name])),
      };
    });
  }

  /** The inputs that have a column, but for those that USING has merged into an earlier one's. */
  private holders(name: string): WrittenInput[] {
    return this.inputs.filter(
      ({ open, using }) =>
        named(open.columns, name, (column) => column.name).length > 0 &&
        named(using, name, String).length === 0,
    );
  }

  private column(path: readonly string[], outputs: Outputs = []): Expression {
    const [first = "", second] = path;
    if (first === PARAMETER) return { kind: "column", input: BINDS, column: Number(second) - 1 };
    if (second !== undefined) return resolve({ kind: "column", path: path.slice(-2) }, this.named);
    const [holder, other] = this.holders(first);
    const [labelled] = holder ? [] : named(outputs, first, ({ label }) => label ?? "");
    return (
      labelled?.tree ??
      resolve({ kind: "column", path: holder && !other ? [holder.alias, first] : path }, this.named)
    );
  }
}
