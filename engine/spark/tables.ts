import type { LaidColumn } from "../../app/cql/layout";
import { createTable } from "../../app/cql/text";
import { certain } from "../../app/failure";
import { countsRepeats } from "../expressions/aggregates";
import { type Expression, aggregatesIn, inputsIn, valueInputsIn } from "../expressions/syntax";
import type { Formula, Plan, PlannedJoin, PlannedNest, PlannedTable } from "../plan/plan";
import { intervalOf, requireType, usualAggregate, usualCall } from "./functions";
import { type Python, call, constant, tuple } from "./python";
import type { Refusals } from "./refusals";

export const COLUMN_TYPES = [
  "ascii",
  "bigint",
  "blob",
  "boolean",
  "date",
  "decimal",
  "double",
  "float",
  "int",
  "smallint",
  "text",
  "time",
  "timestamp",
  "timeuuid",
  "tinyint",
  "uuid",
  "varchar",
  "varint",
];

/** Writes a planned table, or the elements of a nest, in the terms of the job's plan. */
export class TableWriter {
  constructor(
    private readonly table: PlannedTable,
    private readonly plan: Plan,
    private readonly refusals: Refusals,
    private readonly nested = false,
  ) {}

  /** With a `keyspace`, it is a table that the job creates. */
  written(keyspace?: string): Python {
    const {
      name,
      inputs,
      layout,
      joins,
      where,
      grouped,
      duplicates,
      ttl,
      parents,
      accept,
      compaction,
    } = this.table;
    const { source, alias } = certain(inputs[0], "the from source");
    if (ttl && parents)
      this.refusals.add(`tables.${name}.keepParents`, '"keepParents" together with a "ttl"');
    return call("Table", [], {
      name,
      source,
      alias,
      joins: joins.map(({ kind, pairs }, index) => {
        const joined = certain(inputs[index + 1], "a joined source");
        return call("Join", [kind, joined.source, joined.alias], { on: this.pairs(pairs, this) });
      }),
      where: where && this.formula(where),
      columns: layout.columns.map((column) => this.column(column)),
      primary_key: layout.key.map((column) => column.name),
      grouped,
      keep: duplicates?.keep,
      keep_by: duplicates?.by && this.formula(duplicates.by),
      ttl: ttl && call("Ttl", [ttl.seconds], { start: ttl.from && this.formula(ttl.from) }),
      parents:
        parents &&
        call("Parents", [parents.children?.map((input) => this.alias(input)) ?? null], {
          unused:
            parents.unused &&
            new TableWriter(parents.unused.table, this.plan, this.refusals).written(),
        }),
      accept,
      compaction,
      create: keyspace && createTable(keyspace, name, layout, compaction),
    });
  }

  private alias(input: number): string {
    return certain(this.table.inputs[input], "an input").alias;
  }

  private pairs(pairs: PlannedJoin["pairs"], farSide: TableWriter): Python[] {
    return pairs.map(({ near, far }) => tuple(this.formula(near), farSide.formula(far)));
  }

  private column(column: LaidColumn): Python {
    const { name, cql, role, descending, index } = column;
    const value = certain(this.table.values[index], name);
    const place = value.place.replace(/\.value$/, "");
    const nest = this.table.nests.find((one) => one.column.index === index);
    if (!nest && !COLUMN_TYPES.includes(cql)) this.refusals.add(`${place}.type`, `the type ${cql}`);
    return call("Column", [name, cql, ...(nest ? [] : [this.formula(value)])], {
      role: role === "regular" ? undefined : role,
      descending,
      nest: nest && this.nest(nest, `${place}.nest`),
      counts: aggregatesIn(value.tree)
        .filter(countsRepeats)
        .map((node) => {
          // count(*) names no source, and is taken to count the rows of `from`.
          const counted = [valueInputsIn(node), inputsIn(node)].find((inputs) => inputs.length > 0);
          return (counted ?? [0]).map((input) => this.alias(input));
        }),
    });
  }

  private nest({ collection, path, links, order, elements }: PlannedNest, place: string): Python {
    const { kind, frozen, typeName } = collection;
    // Spark repeats a failed task with the same timestamp, and the connector keeps no order in a set.
    if (kind === "list" && !frozen && !this.nested)
      this.refusals.add(place, "a list that is not frozen");
    if (kind !== "list" && this.nested)
      this.refusals.add(place, `a ${kind} inside another collection`);
    const inner = new TableWriter(elements, this.plan, this.refusals, true);
    return call("Nest", [kind, path, this.pairs(links, inner), inner.written(), frozen], {
      type_name: typeName,
      order_by: order.map(({ formula, descending }) => tuple(inner.formula(formula), descending)),
    });
  }

  private formula({ text, tree, place }: Formula): Python {
    return call("Formula", [text, this.refusals.attempt(place, () => this.node(tree))]);
  }

  private node(node: Expression): Python {
    const applied = (
      { name, args }: { name: string; args: readonly Expression[] },
      maker = "call",
      named = {},
    ) => call(maker, [name, ...args.map((arg) => this.node(arg))], named);
    switch (node.kind) {
      case "null":
        return constant("NULL");
      case "now":
        return constant("NOW");
      case "boolean":
        return call("boolean", [node.value]);
      case "text":
        return call("string", [node.value]);
      case "number":
        requireType(node.type);
        return call("number", node.type === "INTEGER" ? [node.digits] : [node.digits, node.type]);
      case "column": {
        const { alias, source } = certain(this.table.inputs[node.input], "an input");
        const { open } = certain(
          this.plan.sources.find(({ name }) => name === source),
          source,
        );
        return call("col", [alias, certain(open.columns[node.column], "a column").name]);
      }
      case "compare":
      case "logic":
        return applied({ name: node.operator, args: node.args });
      case "in":
      case "case":
      case "try":
        return applied({ name: node.kind.toUpperCase(), args: node.args });
      case "call":
        return applied(usualCall(node));
      case "aggregate":
        return applied(usualAggregate(node), "aggregate", {
          distinct: node.distinct,
          filtered: node.filtered,
        });
      case "cast": {
        const interval = intervalOf(node);
        if (interval) return applied(interval);
        requireType(node.type);
        return applied({ name: node.type, args: node.args }, "cast_to", { lenient: node.lenient });
      }
    }
  }
}
