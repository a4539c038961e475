import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import nativePaths, { type PlatformPath, posix } from "node:path";
import { Failure, messageOf } from "../../../app/failure";
import type { Entry, Store } from "./store";

const SHARE = /^\/\/([^/]+)\/([^/]+)/;

/** The name of a share keeps its backslashes, since joining paths would make one slash of two. */
function withSlashes(windowsPath: string): string {
  return windowsPath.replaceAll("\\", "/").replace(SHARE, "\\\\$1\\$2");
}

export function diskStore(root: string, paths: PlatformPath = nativePaths): Store {
  const onWindows = paths.sep === "\\";
  // To Windows, `C:` alone is the current folder of that drive.
  const locate = (path: string) =>
    paths.resolve(root, onWindows ? path.replace(/^[a-z]:$/i, "$&/") : path);
  const unreadable = (path: string, error: unknown) =>
    new Failure("input", `${locate(path)} cannot be read: ${messageOf(error)}`);

  async function entryOf(path: string): Promise<Entry> {
    const found = await stat(locate(path));
    const { size, mtimeMs } = found;
    const name = posix.basename(path);
    return { name, folder: found.isDirectory(), size, version: String(mtimeMs) };
  }

  /** A link to nothing, or a file of the system's own, must not keep its folder from being listed. */
  async function listed(folder: string, name: string): Promise<Entry> {
    return entryOf(posix.join(folder, name)).catch((error: unknown) => {
      const fault = isAbsent(error) ? "it is a link to nothing, or was removed" : messageOf(error);
      return { name, folder: false, size: 0, fault };
    });
  }

  return {
    top: ".",
    locate,
    pathOf: (written) => (onWindows ? withSlashes(written) : written),
    stat: (path) =>
      entryOf(path).catch((error: unknown) => {
        if (isAbsent(error)) return undefined;
        throw unreadable(path, error);
      }),
    async list(folder) {
      const names = await readdir(locate(folder)).catch((error: unknown) => {
        throw unreadable(folder, error);
      });
      return Promise.all(names.map((name) => listed(folder, name)));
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

function isAbsent(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === "ENOENT" || code === "ENOTDIR";
}
