import { at, certain } from "../../app/failure";
import { Binder } from "../expressions/binder";
import { type Scope, compile } from "../expressions/compile";
import type { Operand } from "../expressions/operand";
import { type Expression, type InputColumn, columnsIn } from "../expressions/syntax";
import type { Extracted } from "../extract/extract";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import type { Workspace } from "../workspace/workspace";
import { prefixOf } from "./shaped";
import { Steps, namer } from "./steps";

type Sources = ReadonlyMap<string, Extracted>;

/** What the steps of shaping one table share. */
export class Shaping {
  readonly workspace: Workspace;
  /** Compiles expressions over the joined rows. */
  readonly scope: Scope;
  readonly newName = namer();
  /** The start of the run, in milliseconds. */
  readonly now: number;

  constructor(
    readonly table: PlannedTable,
    readonly inputs: readonly Extracted[],
    private readonly run: Run,
    /** Where the table's parts find their inputs. */
    private readonly sources: Sources = new Map(),
    /** The target table, where `table` is only a part of it. */
    readonly root = table,
  ) {
    this.now = Date.parse(run.job.now);
    this.workspace = run.workspace;
    this.scope = {
      binder: new Binder(run.workspace),
      now: run.job.now,
      known: (node) =>
        node.kind === "column" ? this.column(node).operand(prefixOf(node.input)) : undefined,
    };
  }

  static of(table: PlannedTable, sources: Sources, run: Run, root = table): Shaping {
    const inputs = table.inputs.map(({ source }) => certain(sources.get(source), source));
    return new Shaping(table, inputs, run, sources, root);
  }

  /** For the elements of a nest, or the parents that are kept. */
  part(table: PlannedTable): Shaping {
    return Shaping.of(table, this.sources, this.run, this.root);
  }

  private column({ input, column }: InputColumn) {
    return certain(this.inputs[input]?.columns.get(column), "an extracted column");
  }

  steps(from: string): Steps {
    return new Steps(from, this.newName);
  }

  /** Starts from one input's rows, of which those that were malformed have left already. */
  stepsOfInput(input: number): Steps {
    const { view } = certain(this.inputs[input], "an input");
    return this.steps(`(
      SELECT COLUMNS('(.*)') AS '${prefixOf(input)}\\1',
        CASE WHEN fault IS NOT NULL THEN 'bad-value' END AS fate, fault AS reason
      FROM ${view})`);
  }

  /** Compiles an expression, and rejects the rows in which a value that it uses is unreadable. */
  compile(steps: Steps, tree: Expression, place: string, forFloat = false): Promise<Operand> {
    for (const node of columnsIn(tree)) {
      const fault = this.column(node).fault(prefixOf(node.input));
      if (fault) steps.exit(`${fault} IS NOT NULL`, "bad-value", fault);
    }
    return at(place, () => compile(tree, this.scope, forFloat));
  }
}
