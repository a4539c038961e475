import { type FinishedSource, cannotResume } from "../../app/checkpoint";
import { Failure, at } from "../../app/failure";
import type { Report } from "../../app/report";
import { type PlannedSource, columnsOf } from "../plan/plan";
import { Bookmark } from "../resume/half-read";
import type { Journal } from "../resume/journal";
import { descriptionOf, remembering } from "../resume/sources";
import type { HostLink, Run } from "../run";
import type { Place, Sink } from "../sources/source";
import { mayBeLarge } from "../workspace/large-values";
import { type Workspace, onDisk } from "../workspace/workspace";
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

/** Reads each source once, however many tables use it and however often the run is resumed. */
export async function extract(
  sources: readonly PlannedSource[],
  run: Run,
  report: Report,
  journal: Journal,
): Promise<Map<string, Extracted>> {
  const extracted = new Map<string, Extracted>();
  for (const plan of sources) {
    const { name, id } = plan;
    const finished = journal.state.sources.find((one) => one.name === name);
    if (finished && finished.needed.join() !== plan.needed.join()) {
      throw cannotResume(`other columns of "${name}" are needed than were read`);
    }
    const source = finished ?? (await at(`sources.${name}`, () => readWhole(plan, run, journal)));
    const workspace = remembering(run.workspace, source.counted);
    const columns = await typeColumns(plan, `${id}_raw`, id, workspace);
    await journal.save();

    const { read } = source.report;
    if (!finished) {
      run.progress({ stage: "extract", subject: name, rows: read, fraction: 1, finished: true });
    }
    extracted.set(name, { plan, view: id, columns, read });
    report.sources[name] = {
      ...source.report,
      columns: [...columns.values()].map((column) => ({ name: column.name, type: column.label })),
    };
  }
  return extracted;
}

async function readWhole(plan: PlannedSource, run: Run, journal: Journal): Promise<FinishedSource> {
  const { name, id, open, needed } = plan;
  const raw = new RawTable(`${id}_raw`, needed, run.workspace);
  const bookmark = await Bookmark.open(plan, raw, run, journal);
  const { read } = await fill(raw, plan, run, Infinity, bookmark);
  const pushed = [
    ...new Set(plan.pushdown?.fates.flatMap((one) => (one.pushed ? [one.text] : []))),
  ];
  if (pushed.length > 0) {
    run.notice(
      `${name}: the source left out rows that fail ${pushed.join(" or ")}. No ledger counts them.`,
    );
  }
  const source = {
    name,
    description: descriptionOf(open),
    needed: [...needed],
    report: { read, readAs: open.readAs, pushed, columns: [], ...open.keys },
    counted: {},
  };
  journal.state.sources.push(source);
  journal.state.halfRead = undefined;
  await journal.milestone();
  return source;
}

/** Copies a source's text into a new table, up to `most` rows. It is `cutOff` if it has more. */
export async function copy(
  plan: PlannedSource,
  table: string,
  workspace: Workspace,
  run: Pick<HostLink, "signal" | "progress">,
  most = Infinity,
): Promise<{ read: number; cutOff: boolean }> {
  const raw = new RawTable(table, plan.needed, workspace);
  await raw.create();
  return fill(raw, plan, run, most);
}

async function fill(
  raw: RawTable,
  { name, open, needed, pushdown, copied = [] }: PlannedSource,
  run: Pick<HostLink, "signal" | "progress">,
  most: number,
  bookmark?: Bookmark,
): Promise<{ read: number; cutOff: boolean }> {
  let rows = bookmark?.rowsHeld ?? 0;
  let cutOff = false;
  const count = (place: Place | undefined) => {
    cutOff = rows >= most;
    // A reader ends only by running out of rows or by a failure.
    if (cutOff) throw new Failure("interrupted", `Enough of ${name} has been read.`);
    rows++;
    if (place) bookmark?.count(place.file);
  };
  const advance = (fraction?: number) => {
    run.signal.throwIfAborted();
    run.progress({ stage: "extract", subject: name, rows, fraction, finished: false });
  };
  advance();
  const blanks = needed.map(() => null);
  const deposited = (text: string | null, at: number) => {
    const index = needed[at] ?? -1;
    if (text === null || !copied.includes(index)) return text;
    return onDisk(() =>
      raw.workspace.large.depositText(text, open.columns[index]?.kind === "blob"),
    );
  };
  const sink: Sink = {
    parts: bookmark,
    advance,
    row(values, place) {
      count(place);
      raw.add(
        place,
        values.some((text) => mayBeLarge(text?.length ?? 0)) ? values.map(deposited) : values,
      );
    },
    lines(lines, place) {
      if (rows + lines.count > most || mayBeLarge(lines.longest)) return false;
      rows += lines.count;
      bookmark?.count(place.file, lines.count);
      raw.addLines(place, lines);
      return true;
    },
    malformed(reason, record, place) {
      count(place);
      raw.add(place, blanks, { reason: `the record cannot be read: ${reason}`, record });
    },
  };
  const read = () =>
    open.read(columnsOf({ open, needed }), sink, pushdown?.filters).catch((error: unknown) => {
      if (!cutOff) throw error;
    });
  try {
    await (bookmark ? bookmark.around(read) : read());
    await raw.end();
  } finally {
    await raw.abandon();
  }
  return { read: rows, cutOff };
}
