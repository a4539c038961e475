import { Failure, at } from "../../app/failure";
import type { Report } from "../../app/report";
import { type PlannedSource, columnsOf } from "../plan/plan";
import type { HostLink, Run } from "../run";
import type { Sink } from "../sources/source";
import type { Workspace } from "../workspace/workspace";
import { type TypedColumn, typeColumns } from "./column-types";
import { RawTable } from "./raw-table";

/** A source in the workspace. */
export interface Extracted {
  readonly plan: PlannedSource;
  /** A view with `id`, `file`, `line`, `fault` and `record`, and the columns of each typed column. */
  readonly view: string;
  readonly columns: ReadonlyMap<number, TypedColumn>;
  /** Counted as the source handed them over, apart from anything that the workspace says. */
  readonly read: number;
}

/** Reads each source once, however many tables use it. */
export async function extract(
  sources: readonly PlannedSource[],
  run: Run,
  report: Report,
): Promise<Map<string, Extracted>> {
  const extracted = new Map<string, Extracted>();
  for (const plan of sources) {
    const { name, id, open } = plan;
    const { read } = await at(`sources.${name}`, () => copy(plan, `${id}_raw`, run.workspace, run));
    const columns = await typeColumns(plan, `${id}_raw`, id, run.workspace);
    run.progress({ stage: "extract", subject: name, rows: read, fraction: 1, finished: true });
    extracted.set(name, { plan, view: id, columns, read });
    const pushed = [
      ...new Set(plan.pushdown?.fates.flatMap((one) => (one.pushed ? [one.text] : []))),
    ];
    if (pushed.length > 0) {
      run.notice(
        `${name}: the source left out rows that fail ${pushed.join(" or ")}. No ledger counts them.`,
      );
    }
    report.sources[name] = {
      read,
      readAs: open.readAs,
      pushed,
      columns: [...columns.values()].map((column) => ({ name: column.name, type: column.label })),
      ...open.keys,
    };
  }
  return extracted;
}

/** Copies a source's text into a new table, up to `most` rows. It is `cutOff` if it has more. */
export async function copy(
  { name, open, needed, pushdown }: PlannedSource,
  table: string,
  workspace: Workspace,
  run: Pick<HostLink, "signal" | "progress">,
  most = Infinity,
): Promise<{ read: number; cutOff: boolean }> {
  const raw = new RawTable(table, needed, workspace);
  await raw.create();

  let rows = 0;
  let cutOff = false;
  const count = () => {
    cutOff = rows >= most;
    // A reader ends only by running out of rows or by a failure.
    if (cutOff) throw new Failure("interrupted", `Enough of ${name} has been read.`);
    rows++;
  };
  const advance = (fraction?: number) => {
    run.signal.throwIfAborted();
    run.progress({ stage: "extract", subject: name, rows, fraction, finished: false });
  };
  advance();
  const blanks = needed.map(() => null);
  const sink: Sink = {
    advance,
    row(values, place) {
      count();
      raw.add(place, values);
    },
    malformed(reason, record, place) {
      count();
      raw.add(place, blanks, { reason: `the record cannot be read: ${reason}`, record });
    },
  };
  try {
    await open
      .read(columnsOf({ open, needed }), sink, pushdown?.filters)
      .catch((error: unknown) => {
        if (!cutOff) throw error;
      });
    await raw.end();
  } finally {
    await raw.abandon();
  }
  return { read: rows, cutOff };
}
