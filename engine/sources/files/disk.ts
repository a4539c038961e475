import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { basename, posix, resolve } from "node:path";
import { Failure, messageOf } from "../../../app/failure";
import type { Entry, Store } from "./store";

export function diskStore(root: string): Store {
  const locate = (path: string) => resolve(root, path);
  const unreadable = (path: string, error: unknown) =>
    new Failure("input", `${locate(path)} cannot be read: ${messageOf(error)}`);

  async function entryOf(path: string): Promise<Entry | undefined> {
    const found = await stat(locate(path)).catch((error: NodeJS.ErrnoException) => {
      if (error.code === "ENOENT" || error.code === "ENOTDIR") return undefined;
      throw unreadable(path, error);
    });
    if (!found) return undefined;
    const { size, mtimeMs } = found;
    return { name: basename(path), folder: found.isDirectory(), size, version: String(mtimeMs) };
  }

  return {
    top: ".",
    locate,
    stat: entryOf,
    async list(folder) {
      const names = await readdir(locate(folder)).catch((error: unknown) => {
        throw unreadable(folder, error);
      });
      const entries = await Promise.all(names.map((name) => entryOf(posix.join(folder, name))));
      return names.map((name, index) => entries[index] ?? { name, folder: false, size: 0 });
    },
    async *read(path, range) {
      try {
        // A file is opened twice, to describe it and to read it, which a pipe would not survive.
        const found = await stat(locate(path));
        if (!found.isFile()) throw new Error("it is not a regular file");
        if (range && range.start === range.end) return;
        const part = range && { start: range.start, end: range.end - 1 };
        const highWaterMark = Math.min(2 ** 20, found.size + 1024);
        const stream = createReadStream(locate(path), { highWaterMark, ...part });
        yield* stream;
        if (range && stream.bytesRead < range.end - range.start) {
          throw new Error("it has become shorter");
        }
      } catch (error) {
        throw unreadable(path, error);
      }
    },
  };
}
