import { setTimeout as pause } from "node:timers/promises";
import type { Layout } from "../../app/cql/layout";
import { certain, failureOf } from "../../app/failure";
import type { Target } from "../cassandra/target";
import { Crew } from "../crew/crew";
import type { PlannedTable } from "../plan/plan";
import { doublesWhenResent } from "../plan/preserved";
import type { Run } from "../run";
import { hasExpiries } from "../shape/cell-times";
import type { Block } from "../workspace/blocks";
import type { Absent } from "./encode";
import type { Destination } from "./statements";

export interface Writing {
  readonly table: PlannedTable;
  /** A table of the workspace with the staged table's columns, in its order. */
  readonly relation: string;
  readonly writeTime: string;
  readonly absent: Absent;
  /** How many rows at its start have been written before. */
  readonly skip: number;
  /** How often the load has been resumed. */
  readonly round: number;
  /** All of the first `rows` are acknowledged, and `scattered` in all. Both include `skip`. */
  onAcknowledged(rows: number, scattered: number): void;
}

/** The next block is encoded while the last of the one before is on its way. */
const BLOCKS_A_THREAD = 2;
/** More than one round can have resent a batch, so a list sent in the next is always later. */
export const MICROSECONDS_A_ROUND = 200n;
/** Under a cap on the rate, rows go in bursts this far apart. */
const BURST_SECONDS = 0.1;

/** Writes the rows of a relation, spread over the crew's threads, all at one timestamp. */
export async function writeRows(writing: Writing, target: Target, run: Run): Promise<void> {
  const { table, relation, skip, absent } = writing;
  const destination = destinationOf(table, target.keyspace);
  const laterWhenResent = table.layout.columns.some(doublesWhenResent);
  const timestamp =
    BigInt(writing.writeTime) +
    (laterWhenResent ? BigInt(writing.round) * MICROSECONDS_A_ROUND : 0n);
  const rate = run.job.limits?.rate ?? Infinity;
  const crew = new Crew(target.cluster, (await run.workspace.count(relation)) - skip, run);
  const tally = new Tally(skip);
  const throttle = throttleOf(rate, crew.signal);

  // The last row that is skipped comes along, to tell whether the next opens a partition.
  let position = Math.max(0, skip - 1);
  let lastKey: string | undefined;
  const sql = `SELECT * FROM ${relation} WHERE rowid >= ${position}`;
  await crew.drive(async () => {
    for await (const block of run.workspace.blocks(sql, Math.ceil(rate * BURST_SECONDS))) {
      const from = Math.max(position, skip);
      const [first, to] = [from - position, position + block.rows];
      const continues = keyOf(block, 0, table.layout) === lastKey;
      [position, lastKey] = [to, keyOf(block, block.rows - 1, table.layout)];
      await throttle(to - from);
      await crew.give(BLOCKS_A_THREAD, async (hand) => {
        const task = { destination, block, first, continues, absent, timestamp, laterWhenResent };
        const { acknowledged, problem } = await hand.write(task);
        tally.add(from, acknowledged, problem === undefined);
        writing.onAcknowledged(tally.unbroken, tally.all);
        if (problem) throw failureOf(problem);
      });
    }
  });
}

function destinationOf(table: PlannedTable, keyspace: string): Destination {
  const { name, layout, preserved, parents } = table;
  return {
    keyspace,
    name,
    layout,
    expires: hasExpiries(table),
    keepsTimes: preserved !== undefined,
    keepsParents: parents !== undefined,
  };
}

/** Equal for two rows of one partition. */
function keyOf({ rows, columns }: Block, row: number, { partition }: Layout): string {
  const parts = partition.map(({ index }) => {
    const { data, starts, lengths } = certain(columns[index], "a key column");
    const start = starts?.[row] ?? (row * data.length) / rows;
    return data.subarray(start, start + (lengths?.[row] ?? data.length / rows)).join();
  });
  return parts.join(";");
}

/** Waits, before some rows are sent, until those before them have had their time. */
export function throttleOf(rate: number, signal: AbortSignal): (rows: number) => Promise<void> {
  let due = 0;
  return async (rows) => {
    const now = performance.now();
    const wait = due - now;
    due = Math.max(due, now) + (rows / rate) * 1000;
    if (wait > 0) await pause(wait, undefined, { signal });
  };
}

/** Counts acknowledged rows. Blocks end in any order, and a checkpoint may pass no gap. */
export class Tally {
  all: number;
  private readonly ahead = new Map<number, number>();

  constructor(public unbroken: number) {
    this.all = unbroken;
  }

  /** Of a block that is not `whole`, it is not known which rows were acknowledged. */
  add(from: number, rows: number, whole: boolean): void {
    this.all += rows;
    if (whole && rows > 0) this.ahead.set(from, rows);
    for (let next; (next = this.ahead.get(this.unbroken)); this.unbroken += next) {
      this.ahead.delete(this.unbroken);
    }
  }
}
