import { posix } from "node:path";
import { Failure, certain } from "../../../app/failure";
import { plural } from "../../../app/words";
import { ParquetDecoder } from "../../formats/parquet/decoder";
import type { Access } from "../../run";
import type { Browser } from "../source";
import { dataAmong } from "./matching";
import { openFiles } from "./open-files";
import type { Store } from "./store";

/** Reads the files of any store. */
export function filesConnector(store: Store, run: Access): Browser {
  const parquet = new ParquetDecoder(run);

  async function browse(folder: readonly string[]) {
    const path = posix.join(store.top, ...folder);
    const found = await store.stat(path);
    if (!found?.folder) {
      const fault = found ? "is not a folder" : "does not exist";
      throw new Failure("not-found", `${store.locate(path)} ${fault}.`);
    }
    const entries = dataAmong(await store.list(path)).sort((a, b) => +b.folder - +a.folder);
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
      const written = certain(source.path, "the path");
      const path = store.pathOf?.(written) ?? written;
      const notice = (text: string) => run.notice(`${name}: ${text}`);
      return openFiles({ ...source, path }, { store, parquet, run, notice });
    },
  };
}
