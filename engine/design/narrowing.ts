import { certain } from "../../app/failure";
import { aggregatesIn } from "../expressions/syntax";
import type { PlannedJoin, PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { type Partners, type Tie, findPartners } from "./partners";
import type { Sample, Shelf } from "./samples";

/** A quick preview rests on this many rows of `from`, and takes a source of this size whole. */
export const SAMPLE_ROWS = 2000;
/** Where rows multiply, it takes fewer of `from`, and only so many partners for each. */
const MOST_PARTNERS = 250;
const MOST_JOINED_ROWS = 3000;
/** Inside a nest the keys share a budget instead, though each keeps enough for an ordinary list. */
const FAIR_SHARE = `least(${MOST_PARTNERS}, greatest(10, ${MOST_JOINED_ROWS} // count(*) OVER ()))`;

/** One use of a source by a table or a nest, and the rows that the preview gives it. */
export interface Use {
  readonly alias: string;
  /** The nested column that it serves, if any. */
  readonly path: string | undefined;
  readonly all: Sample;
  /** Its `read` counts the rows of its `view`. */
  chosen: Sample;
  /** Some rows have more partners here than were chosen. */
  capped: boolean;
}

/**
 * Chooses the rows that a preview rests on. Rows of `from` are chosen first, and then their
 * partners among all the rows read of each other source, so no match is lost by the choice.
 */
export class Narrowing {
  /** In the order of the project. A source that is used twice may be narrowed in two ways. */
  readonly uses = new Map<string, Use>();
  /** The table, in which each input names its use in place of its source. */
  readonly table: PlannedTable;
  private searches = 0;

  constructor(
    planned: PlannedTable,
    private readonly samples: ReadonlyMap<string, Sample>,
    private readonly whole: boolean,
    private readonly shelf: Shelf,
    private readonly run: Run,
  ) {
    this.table = this.withUses(planned, undefined);
  }

  async choose(): Promise<void> {
    const from = this.use(this.table, 0);
    if (!this.takesWhole(from)) await this.keep(from, "head", async () => `id < ${SAMPLE_ROWS}`);
    await this.follow(this.table);
  }

  private withUses(table: PlannedTable, path: string | undefined): PlannedTable {
    const inputs = table.inputs.map(({ alias, source }) => {
      const all = certain(this.samples.get(source), source);
      const name = String(this.uses.size);
      this.uses.set(name, { alias, path, all, chosen: all, capped: false });
      return { alias, source: name };
    });
    const nests = table.nests.map((nest) => ({
      ...nest,
      elements: this.withUses(nest.elements, nest.path),
    }));
    const unused = table.parents?.unused;
    if (!unused) return { ...table, inputs, nests };
    const own = {
      ...unused.table,
      inputs: unused.inputs.map((i) => certain(inputs[i], "an input")),
    };
    return {
      ...table,
      inputs,
      nests,
      parents: { ...table.parents, unused: { ...unused, table: own } },
    };
  }

  private use({ inputs }: PlannedTable, input: number): Use {
    return certain(this.uses.get(certain(inputs[input], "an input").source), "a use");
  }

  private takesWhole({ all }: Use): boolean {
    return this.whole || all.read <= SAMPLE_ROWS;
  }

  private async follow(table: PlannedTable): Promise<void> {
    for (const [index, { pairs }] of table.joins.entries()) {
      await this.tie(table, index, pairs, this.use(table, index + 1), index + 1);
    }
    // All first, since each may take rows away from `from`, which leaves less for the next level.
    for (const { links, elements } of table.nests) {
      // A link to a group's aggregate has no value until the rows are grouped.
      if (links.some(({ near }) => aggregatesIn(near.tree).length > 0)) continue;
      await this.tie(table, table.joins.length, links, this.use(elements, 0), 0);
    }
    for (const { elements } of table.nests) await this.follow(elements);
  }

  /** Narrows `far` to the partners of the rows that a table has after its first `joined` joins. */
  private async tie(
    table: PlannedTable,
    joined: number,
    pairs: Tie["pairs"],
    far: Use,
    farInput: number,
  ) {
    const { whole } = this;
    if (this.takesWhole(far) && !far.all.cutOff) return;
    const joins = table.joins.slice(0, joined);
    const inputs = Array.from({ length: joined + 1 }, (_, input) => this.use(table, input).chosen);
    const tie: Tie = { table: { ...table, joins }, inputs, far: far.all, farInput, pairs };
    const views = [...inputs, far.all].map(({ view }) => view);
    const isTop = table === this.table;
    const key = JSON.stringify([
      whole,
      isTop,
      views,
      [...joins, { kind: "left", pairs } as const].map(essenceOf),
    ]);

    let search: Promise<Partners> | undefined;
    // One more than is kept, to tell whether any was left out.
    const most = whole ? 1 : MOST_PARTNERS + 1;
    const partners = () =>
      (search ??= findPartners(tie, most, `search${this.searches++}`, this.run));

    // Inside a nest no row can be spared: its parent would seem to lack it.
    const first = this.use(table, 0);
    if (isTop)
      await this.keep(first, `from ${key}`, async () =>
        affordable(await partners(), whole, far.all.cutOff),
      );
    if (whole) return;
    const wanted = async () => {
      const { near, found } = await partners();
      return `${found} WHERE key IN (SELECT key FROM ${near} SEMI JOIN ${first.chosen.view} USING (id))`;
    };
    const allowed = async () =>
      `(SELECT ids, ${isTop ? MOST_PARTNERS : FAIR_SHARE} AS most FROM ${await wanted()})`;
    await this.keep(
      far,
      `partners ${key}`,
      async () => `id IN (SELECT unnest(ids[:most]) FROM ${await allowed()})`,
    );
    const crowded = async () => `SELECT 1 FROM ${await allowed()} WHERE len(ids) > most LIMIT 1`;
    far.capped = (await this.shelf.part(`crowded ${key}`, crowded)).rows > 0;
  }

  private async keep(use: Use, key: string, condition: () => Promise<string>): Promise<void> {
    const { chosen } = use;
    const query = async () => `FROM ${chosen.view} WHERE ${await condition()} ORDER BY id`;
    const { view, rows } = await this.shelf.part(`${chosen.view} ${key}`, query);
    if (rows < chosen.read) use.chosen = { ...chosen, view, read: rows };
  }
}

function essenceOf({ kind, pairs }: PlannedJoin) {
  return [kind, pairs.map(({ near, far }) => [near.tree, far.tree])];
}

/**
 * A condition for the first rows of `from`, until they have made enough joined rows. Where the other
 * side was cut off, a row without a partner might have one further on, so it is left out.
 */
function affordable({ near, found }: Partners, whole: boolean, cutOff: boolean): string {
  return `id IN (
    SELECT id FROM (
      SELECT id, sum(coalesce(len(ids), 1)) AS cost FROM ${near} LEFT JOIN ${found} USING (key)
      GROUP BY id ${cutOff ? "HAVING bool_and(key IS NULL OR ids IS NOT NULL)" : ""})
    ${whole ? "" : `QUALIFY sum(cost) OVER (ORDER BY id) - cost < ${MOST_JOINED_ROWS}`})`;
}
