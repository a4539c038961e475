import { at, certain } from "../../../app/failure";
import type { Source } from "../../../app/project/schema";
import { listed, plural } from "../../../app/words";
import { type CsvFile, describeCsv, readCsv } from "../../formats/csv/csv-file";
import type { Run } from "../../run";
import { type Connector, KIND_OF_CQL, type SourceColumn } from "../source";
import { type FoundFile, findFiles } from "./matching";
import type { Store } from "./store";

type DescribedFile = FoundFile & { readonly csv: CsvFile };

/** Reads the files of any store. Where a path means several, their columns are matched by name. */
export function filesConnector(store: Store, run: Run): Connector {
  return {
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

      return {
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
    return { name, type, kind: type === "timestamp" ? "moment" : KIND_OF_CQL[type] };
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
