import { Failure, at, certain } from "../../../app/failure";
import { named } from "../../../app/names";
import type { Source } from "../../../app/project/schema";
import { listed, plural } from "../../../app/words";
import { type Described, type FileColumn, untyped } from "../../formats/format";
import { MIB } from "../../formats/limits";
import type { ParquetDecoder } from "../../formats/parquet/decoder";
import { describeFile } from "../../formats/recognise";
import type { Access } from "../../run";
import type { OpenSource } from "../source";
import { asListed, listedAs, merged } from "./columns";
import { findFiles } from "./matching";
import { folderColumns, partitionOf } from "./partitions";
import { Pruning } from "./pruning";
import { type SourceFile, readFiles } from "./read-files";
import { sideBySide } from "./side-by-side";
import type { Store } from "./store";

/** How many files are examined for their columns, where most may never be read. */
const MOST_SAMPLED = 64;
const SEARCHED = { inSample: MIB, inRun: 64 * MIB };

export interface Surroundings {
  readonly store: Store;
  readonly parquet: ParquetDecoder;
  readonly run: Pick<Access, "signal" | "withoutSnapshot">;
  notice(text: string): void;
}

export interface OpenFiles extends OpenSource {
  /** Each of `files`, with its size, its folders' values and how it is written. */
  readonly parts: readonly SourceFile[];
  /** Those of `columns` that are `name=value` folders. */
  readonly folders: readonly FileColumn[];
}

/** Opens the files that a path means as one table. Their columns are matched by name. */
export async function openFiles(source: Source, around: Surroundings): Promise<OpenFiles> {
  const { store, run, notice } = around;
  const found = await findFiles(store, certain(source.path, "the path"));
  const partitions = found.map(({ path }) => partitionOf(path));
  const inFolders = folderColumns(partitions);
  const folderNames = inFolders.map(({ name }) => name);
  const sampling = run.withoutSnapshot || (inFolders.length > 0 && found.length > MOST_SAMPLED);

  const examination = {
    source: {
      ...source,
      columns: source.columns?.filter(({ name }) => named(folderNames, name, String).length === 0),
    },
    amongOthers: found.length > 1,
    searched: sampling ? SEARCHED.inSample : SEARCHED.inRun,
  };
  const files = found.map(({ path, size }, index): SourceFile => {
    const examine = () => {
      run.signal.throwIfAborted();
      return describeFile(
        { size, read: (range) => store.read(path, range) },
        examination,
        around.parquet,
      );
    };
    let described: Promise<Described> | undefined;
    const describe = () => (described ??= at(store.locate(path), examine));
    return { path, size, index, partition: certain(partitions[index], "a partition"), describe };
  });

  const filled = files.filter(({ size }) => size > 0);
  const sampled = filled.length === 0 ? files.slice(0, 1) : sampling ? spread(filled) : filled;
  const examined = await examineAll(sampled, inFolders.length > 0);
  for (const { described } of examined) described.notices.forEach(notice);

  const inFiles = columnsOf(examined, source, store);
  const ownNames = inFiles.map(({ name }) => name);
  // A file's own column stands before that of a folder.
  const folders = inFolders
    .filter(({ name }) => named(ownNames, name, String).length === 0)
    .map((column) => ({
      ...asListed(column, listedAs(column.name, folderNames, source), source),
      folder: true,
    }));
  const unseen = (source.columns ?? []).filter(
    ({ name }) => named([...ownNames, ...folderNames], name, String).length === 0,
  );
  if (unseen.length > 0 && inFiles.length > 0 && sampled.length === filled.length) {
    throw new Failure(
      "input",
      `No file has the column ${listed(unseen.map(({ name }) => name))}.`,
      {
        hint: `The columns are: ${listed(ownNames)}.`,
      },
    );
  }
  const columns = [
    ...inFiles,
    ...unseen.map((one) => asListed(untyped(one.name), one, source)),
    ...folders,
  ];

  const pruning = new Pruning(files, folders);
  const withColumns = examined.filter(({ described }) => described.columns.length > 0);
  const shown = (withColumns.length > 0 ? withColumns : examined).map(({ described }) => described);
  const summaries = new Set(shown.map(({ summary }) => summary));

  return {
    dialect: shown[0]?.dialect,
    columns,
    parts: files,
    folders,
    keys: {},
    files: files.map(({ path }) => path),
    stamps: found.map(({ path, size, version }) => [store.locate(path), `${size} ${version}`]),
    readAs: `${plural(files.length, "file")}: ${[...summaries].join("; ")}`,
    request: (_, filters) => pruning.request(filters, store),
    read: (wanted, sink, filters = []) =>
      readFiles(pruning.passing(filters), { wanted, columns, sink, store, notice }),
  };
}

/** The first, the last, and others at even steps. */
function spread<T>(items: readonly T[]): readonly T[] {
  if (items.length <= MOST_SAMPLED) return items;
  const step = (items.length - 1) / (MOST_SAMPLED - 1);
  return Array.from({ length: MOST_SAMPLED }, (_, i) =>
    certain(items[Math.round(i * step)], "a file"),
  );
}

/** A bad file in a folder that a filter may leave out fails only when it is read. */
async function examineAll(files: readonly SourceFile[], mayBePruned: boolean) {
  const outcomes = await sideBySide(files, async (file) => {
    const described = await file.describe().catch((error: unknown) => {
      if (!mayBePruned || !(error instanceof Failure) || error.problem.code !== "input")
        throw error;
    });
    return described ? [{ ...file, described }] : [];
  });
  if (outcomes.flat().length === 0) await files[0]?.describe();
  return outcomes.flat();
}

function columnsOf(
  examined: readonly { path: string; described: Described }[],
  source: Source,
  store: Store,
): FileColumn[] {
  const columns = new Map<string, FileColumn>();
  for (const { path, described } of examined) {
    const names = described.columns.map(({ name }) => name);
    for (const own of described.columns) {
      const column = asListed(own, listedAs(own.name, names, source), source);
      const known = columns.get(own.name);
      columns.set(own.name, known ? merged(known, column, store.locate(path)) : column);
    }
  }
  return [...columns.values()];
}
