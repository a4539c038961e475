import { at } from "../../../app/failure";
import { clipped, figure, listed, plural } from "../../../app/words";
import type { DataFile, Described, FileColumn, RecordSink } from "../../formats/format";
import type { Sink } from "../source";
import { isTextInBytes, merged, textInBytes } from "./columns";
import type { FoundFile } from "./matching";
import type { Partition } from "./partitions";
import type { Store } from "./store";

export interface SourceFile extends FoundFile {
  /** Its place among the source's files. */
  readonly index: number;
  readonly partition: Partition;
  describe(): Promise<Described>;
}

interface Reading {
  readonly wanted: readonly FileColumn[];
  /** All columns of the source. */
  readonly columns: readonly FileColumn[];
  readonly sink: Sink;
  readonly store: Store;
  notice(text: string): void;
}

type Skipped = Record<string, { count: number; readonly first: string }>;

/** What there is to tell of one file, once it has been read. */
interface Remarks {
  readonly skipped: Skipped;
  readonly notices: string[];
}

/** Gives the sink the rows of each file in turn, and tells of all that was not read as it stands. */
export async function readFiles(files: readonly SourceFile[], reading: Reading): Promise<void> {
  const { wanted, columns, sink, store, notice } = reading;
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const known = new Map(columns.map((column) => [column.name, column]));
  const lacking = new Map(wanted.map(({ name }) => [name, [] as string[]]));
  const skipped: Skipped = {};
  let done = 0;
  const advance = () => sink.advance(Math.min(1, done / total));

  for (const file of files.filter(({ size }) => size > 0)) {
    const { path, size, index } = file;
    const described = await file.describe();
    described.notices.forEach(notice);
    const own = new Map(described.columns.map((column) => [column.name, column]));
    for (const name of own.keys()) {
      if (known.has(name)) continue;
      notice(`only some files have "${clipped(name, 100)}". List it in "columns" to use it.`);
    }
    for (const column of wanted) {
      const found = own.get(column.name);
      // A file that was not sampled must not turn bytes into text, or text into bytes.
      if (found && !column.habits) merged(column, found, store.locate(path));
      if (!found && own.size > 0 && !column.folder) lacking.get(column.name)?.push(path);
    }

    const end = done + size;
    const note = sink.parts?.noteOf(index);
    const remarks: Remarks = note ? (JSON.parse(note) as Remarks) : { skipped: {}, notices: [] };
    const data: DataFile = {
      size,
      async *read(range) {
        for await (const bytes of store.read(path, range)) {
          yield bytes;
          done = Math.min(end, done + bytes.length);
          advance();
        }
      },
    };
    const records: RecordSink = {
      row: (values, line) => sink.row(values, { file: index, line }),
      lines: (lines, line) => sink.lines(lines, { file: index, line }),
      malformed: (reason, text, line) => sink.malformed(reason, text, { file: index, line }),
      skipped(what, line) {
        (remarks.skipped[what] ??= { count: 0, first: `line ${figure(line)} of ${path}` }).count++;
      },
      notice: (text) => void (remarks.notices.includes(text) || remarks.notices.push(text)),
      advance,
    };
    if (!note) {
      await at(store.locate(path), () =>
        described.read(data, wanted, completing(records, file, own, reading)),
      );
      sink.parts?.finish(index, JSON.stringify(remarks));
    }
    remarks.notices.forEach(notice);
    for (const [what, { count, first }] of Object.entries(remarks.skipped)) {
      (skipped[what] ??= { count: 0, first }).count += count;
    }
    done = end;
  }

  for (const [name, paths] of lacking) {
    if (paths.length > 0) notice(`"${name}" is not in ${listed(paths, 3)}, and is null there.`);
  }
  for (const [what, { count, first }] of Object.entries(skipped)) {
    notice(
      `${plural(count, what)} ${count === 1 ? "is not read, on" : "are not read, the first on"} ${first}.`,
    );
  }
}

/** Adds the values of folders to each row, and decodes bytes that the project calls text. */
function completing(
  sink: RecordSink,
  { partition }: SourceFile,
  own: ReadonlyMap<string, FileColumn>,
  { wanted }: Reading,
): RecordSink {
  const placed = [...wanted.entries()];
  const fixed = placed.filter(([, column]) => column.folder);
  const decoded = placed.filter(([, column]) => isTextInBytes(own.get(column.name), column));
  if (fixed.length + decoded.length === 0) return sink;
  return {
    ...sink,
    lines: undefined,
    row(values, line) {
      for (const [place, { name }] of fixed) values[place] = partition.get(name) ?? null;
      for (const [place, { name }] of decoded) {
        const hex = values[place] ?? null;
        const text = hex && textInBytes(hex);
        if (text === undefined) return sink.malformed(`"${name}" is not UTF-8`, hex ?? "", line);
        values[place] = text;
      }
      sink.row(values, line);
    },
  };
}
