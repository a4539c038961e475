import { certain } from "../../app/failure";
import { snakeCase } from "../../app/model/naming";
import { typeOfCopy } from "../../app/model/new-types";
import { type Term, unservable } from "../../app/queries/question";
import { cqlTypeOf } from "../expressions/cql-type";
import { type Operand, isExact, isMoment } from "../expressions/operand";
import {
  type Expression,
  type InputColumn,
  aggregatesIn,
  columnsIn,
  identityOf,
} from "../expressions/syntax";
import { withOracleForms } from "./oracle-forms";
import type { Relation } from "./relation";
import { type Statement, textOf } from "./statement";
import { contains, varies, withColumns } from "./trees";

const WHOLE_DAYS = /^(day|week|month|quarter|year)s?$/i;

/** Names the expressions of one query as terms, and knows the expression behind each name. */
export class Terms {
  private readonly trees = new Map<string, Expression>();
  /** For a column that an inner join finds equal to an earlier one, that one. */
  private readonly twins = new Map<string, InputColumn>();

  private constructor(
    readonly statement: Statement,
    readonly relation: Relation,
  ) {}

  static async of(statement: Statement, relation: Relation): Promise<Terms> {
    const terms = new Terms(statement, relation);
    for (const [near, far] of statement.inputs.flatMap((one) => (one.optional ? [] : one.pairs))) {
      if (near.kind !== "column" || far.kind !== "column") continue;
      const forms = new Set<string>();
      for (const side of [near, far]) {
        const operand = await relation.operand(side);
        const zones = isMoment(operand.type) ? operand.zones : [];
        forms.add([terms.typeOf(side, operand), operand.padded && side.input, zones].join());
      }
      if (forms.size === 1)
        terms.twins.set(identityOf(far), terms.twins.get(identityOf(near)) ?? near);
    }
    return terms;
  }

  /** The one text of what an expression says, by which `tree` finds it again. */
  value(written: Expression): string {
    const tree = withColumns(written, (column) => this.twins.get(identityOf(column)) ?? column);
    const value = textOf(tree, this.statement);
    this.trees.set(value, tree);
    return value;
  }

  tree({ value }: { readonly value: string }): Expression {
    return certain(this.trees.get(value), value);
  }

  /** The same in the dialect of a project's expressions. */
  translated(written: Expression): Promise<Expression> {
    if (varies(written)) {
      throw unservable(
        `${textOf(written, this.statement)} depends on a parameter or on the time of asking, so no table can hold it.`,
        "Select the columns that it is made of, and compute it in the application.",
      );
    }
    return withOracleForms(written, this.statement.oracle, (tree) => this.relation.operand(tree));
  }

  async term(written: Expression): Promise<Term> {
    const value = this.value(await this.translated(written));
    const tree = this.tree({ value });
    return {
      value,
      name: snakeCase(this.nameOf(tree)),
      type: this.typeOf(tree, await this.relation.operand(tree)),
      reads: columnsIn(tree).map((column) => this.value(column)),
      aggregate: aggregatesIn(tree).length > 0,
    };
  }

  private declared({ input, column }: InputColumn) {
    return certain(this.statement.inputs[input]?.open.columns[column], "a column");
  }

  private nameOf(tree: Expression): string {
    if (tree.kind === "column") return this.declared(tree).name;
    const [column] = columnsIn(tree);
    const subject = column ? this.declared(column).name : "";
    if (tree.kind === "aggregate") return `${tree.name.replace("_star", "")} ${subject}`;
    const [first] = "args" in tree ? tree.args : [];
    const name = tree.kind === "call" ? tree.name : tree.kind;
    if (/^date_(trunc|part)$/.test(name) && first?.kind === "text")
      return `${subject} ${first.value}`;
    const path = "args" in tree && /^(->>|json_extract)/.test(name) ? tree.args[1] : undefined;
    const field = path?.kind === "text" && /\p{L}[\p{L}\d_]*(?=\P{L}*$)/u.exec(path.value)?.[0];
    if (field) return field;
    // Only what is still much the same value keeps the name of its column.
    if (first && /^(cast|coalesce|round|trunc)$/.test(name)) return this.nameOf(first);
    return tree.kind === "call" && /^\w/.test(name) ? `${name} ${subject}` : `${subject} value`;
  }

  private typeOf(tree: Expression, operand: Operand): string {
    const own = cqlTypeOf(operand);
    if (tree.kind === "column") {
      const { structure, name, cqlType } = this.declared(tree);
      return structure ? typeOfCopy(structure, name) : (cqlType ?? own);
    }
    const [first] = "args" in tree ? tree.args : [];
    const name = "name" in tree ? tree.name : "";
    if (name === "date_trunc" && first?.kind === "text" && WHOLE_DAYS.test(first.value))
      return "date";
    if (!isExact(operand) || tree.kind === "cast" || /^(count|date_|length)/.test(name)) return own;

    // A quotient need not end, and only round() or a float may cut it.
    const divides = contains(tree, (node) => "name" in node && /^(\/|avg|mean)$/.test(node.name));
    if (divides && operand.loss) return "double";
    // Today's values may all be whole where the source allows fractions.
    const declared = columnsIn(tree).map((column) => this.declared(column).cqlType);
    if (declared.includes("decimal")) return "decimal";
    return own === "varint" && !declared.includes("varint") && name !== "*" ? "bigint" : own;
  }
}
