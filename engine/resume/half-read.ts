import { type HalfRead, cannotResume } from "../../app/checkpoint";
import type { RawTable } from "../extract/raw-table";
import { type PlannedSource, columnsOf } from "../plan/plan";
import type { Run } from "../run";
import type { Parts } from "../sources/source";
import type { Journal } from "./journal";
import { Soon } from "./soon";
import { digestOf } from "./sources";

/** Says how the files of a source differ from those that it had, if they do. */
export function changeOf(before: HalfRead["files"] = [], now: HalfRead["files"] = []) {
  const [had, has] = [new Map(before), new Map(now)];
  for (const [file, stamp] of had) {
    if (has.get(file) !== stamp) return `${file} ${has.has(file) ? "has changed" : "has gone"}`;
  }
  const added = now.find(([file]) => !had.has(file));
  return added && `${added[0]} has been added`;
}

/** Keeps the checkpoint up with the parts of one source that are in the workspace. */
export class Bookmark implements Parts {
  /** The rows of each part that this run reads. */
  private readonly counts = new Map<number, number>();
  private readonly finished: HalfRead["parts"];
  private readonly held: ReadonlyMap<number, string>;
  private readonly saving = new Soon(() => this.settle());
  readonly rowsHeld: number;

  private constructor(
    private readonly mark: HalfRead,
    private readonly raw: RawTable,
    private readonly journal: Journal,
  ) {
    this.finished = [...mark.parts];
    this.held = new Map(mark.parts.map(({ part, note }) => [part, note]));
    this.rowsHeld = mark.parts.reduce((sum, { rows }) => sum + rows, 0);
  }

  /** Leaves in the raw table only the parts that need not be read again. */
  static async open(plan: PlannedSource, raw: RawTable, run: Run, journal: Journal) {
    const { name, open, pushdown } = plan;
    const { state } = journal;
    const before = state.halfRead?.name === name ? state.halfRead : undefined;
    const { stamps: files, snapshot } = open;
    const change = before && changeOf(before.files, files);
    if (change) {
      throw cannotResume(
        `the source "${name}" was half read, and ${change} since`,
        "Put it back as it was.",
      );
    }

    const columns = digestOf([plan.needed, columnsOf(plan), pushdown?.filters]);
    const steady = files !== undefined || (snapshot !== undefined && snapshot === before?.snapshot);
    const parts = steady && before?.columns === columns ? before.parts : [];
    if (before && !steady) {
      const why = before.snapshot ? "its snapshot has expired" : "it had no snapshot";
      run.notice(`${name} was half read and ${why}, so it was read again from its start.`);
    }
    const mark = (state.halfRead = { name, columns, files, snapshot, parts });
    // Saved first, since rows that a checkpoint does not claim do no harm.
    if (before) await journal.save();
    if (parts.length > 0) await raw.keepOnly(parts.map(({ part }) => part));
    else await raw.create();
    await journal.milestone();
    return new Bookmark(mark, raw, journal);
  }

  noteOf(part: number): string | undefined {
    return this.held.get(part);
  }

  count(part: number, rows = 1): void {
    this.counts.set(part, (this.counts.get(part) ?? 0) + rows);
  }

  finish(part: number, note: string): void {
    this.finished.push({ part, note, rows: this.counts.get(part) ?? 0 });
    if (this.journal.kept) this.saving.ask();
  }

  /** Keeps the finished parts even of a read that fails. */
  around(read: () => Promise<void>): Promise<void> {
    return this.journal.kept ? this.saving.around(read) : read();
  }

  private async settle(): Promise<void> {
    const parts = [...this.finished];
    await this.raw.end();
    this.mark.parts = parts;
    await this.journal.save();
  }
}
