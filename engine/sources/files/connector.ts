import { posix } from "node:path";
import { Failure, at, certain } from "../../../app/failure";
import type { Source } from "../../../app/project/schema";
import { listed, plural } from "../../../app/words";
import { type CsvFile, describeCsv, readCsv } from "../../formats/csv/csv-file";
import type { Access } from "../../run";
import { type Browser, KIND_OF_CQL, type SourceColumn } from "../source";
import { type FoundFile, dataIn, findFiles } from "./matching";
import type { Store } from "./store";

type DescribedFile = FoundFile & { readonly csv: CsvFile };

/** Reads the files of any store. Where a path means several, their columns are matched by name. */
export function filesConnector(store: Store, run: Access): Browser {
  async function browse(folder: readonly string[]) {
    const path = posix.join(store.top, ...folder);
    const found = await store.stat(path);
    if (!found?.folder) {
      const fault = found ? "is not a folder" : "does not exist";
      throw new Failure("not-found", `${store.locate(path)} ${fault}.`);
    }
    const entries = (await dataIn(store, path)).sort((a, b) => +b.folder - +a.folder);
    return entries.map(({ name, folder }) => ({
      name,
      kind: folder ? ("folder" as const) : ("file" as const),
      locator: posix.join(path, name),
    }));
  }

  return {
    browse,
    async identify() {
      const held = plural((await browse([])).length, "file or folder", "files and folders");
      return `${store.locate(store.top)}, which holds ${held}`;
    },
    async open(source, name) {
      const files: DescribedFile[] = [];
      for (const file of await findFiles(store, certain(source.path, "the path"))) {
        run.signal.throwIfAborted();
        const describe = () => describeCsv(store.read(file.path), source);
        const csv = await at(store.locate(file.path), describe);
        for (const notice of csv.notices) run.notice(`${name}: ${notice}`);
        files.push({ ...file, csv });
      }
      const total = files.reduce((sum, file) => sum + file.size, 0);
      const dialects = [...new Set(files.map(({ csv }) => csv.summary))];
      const first = files[0]?.csv;

      return {
        dialect: first && {
          header: first.header,
          delimiter: first.delimiter,
          encoding: first.encoding,
        },
        columns: columnsOf(files, source),
        keys: {},
        files: files.map((file) => file.path),
        readAs: `${plural(files.length, "file")}: ${dialects.join("; ")}`,
        async read(columns, sink) {
          noteAbsentColumns(columns, files, (text) => run.notice(`${name}: ${text}`));
          let done = 0;
          async function* counted(path: string) {
            for await (const bytes of store.read(path)) {
              yield bytes;
              done += bytes.length;
              sink.advance(Math.min(1, done / total));
            }
          }
          const names = columns.map((column) => column.name);
          for (const [index, { path, csv }] of files.entries()) {
            await at(store.locate(path), () => readCsv(counted(path), csv, names, index, sink));
          }
        },
      };
    },
  };
}

function columnsOf(files: readonly DescribedFile[], source: Source): SourceColumn[] {
  const declared = source.columns ?? [];
  const names = new Set([...files.flatMap(({ csv }) => csv.names), ...declared.map((c) => c.name)]);
  return [...names].map((name) => {
    const type = declared.find((column) => column.name === name)?.type;
    if (!type) return { name, type: "text", kind: "detect" };
    return { name, type, cqlType: type, kind: type === "timestamp" ? "moment" : KIND_OF_CQL[type] };
  });
}

function noteAbsentColumns(
  columns: readonly SourceColumn[],
  files: readonly DescribedFile[],
  notice: (text: string) => void,
): void {
  for (const { name } of columns) {
    const lacking = files.filter(({ csv }) => csv.names.length > 0 && !csv.names.includes(name));
    const paths = lacking.map((file) => file.path);
    if (paths.length > 0) notice(`"${name}" is not in ${listed(paths, 3)}, and is null there.`);
  }
}
