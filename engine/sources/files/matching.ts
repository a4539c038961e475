import { posix } from "node:path";
import picomatch from "picomatch";
import { Failure } from "../../../app/failure";
import type { Entry, Store } from "./store";

export interface FoundFile {
  readonly path: string;
  readonly size: number;
}

/** Files that Hadoop and Spark leave beside the data, such as `_SUCCESS` and `.part-0.crc`. */
function isMarker({ name }: Entry): boolean {
  return /^\.|^_[^=]*$|\._COPYING_$/.test(name);
}

/** `part-2` comes before `part-10`, on every machine. */
const byName = new Intl.Collator("en", { numeric: true });

export async function dataIn(store: Store, folder: string): Promise<Entry[]> {
  const entries = (await store.list(folder)).filter((entry) => !isMarker(entry));
  return entries.sort((a, b) => byName.compare(a.name, b.name) || (a.name < b.name ? -1 : 1));
}

/** The files that a path means, in order: itself, those in it, or those its wildcards match. */
export async function findFiles(store: Store, path: string): Promise<FoundFile[]> {
  const exact = await store.stat(path);
  const found = exact ? await filesAt(store, path, exact) : await expand(store, path);
  if (found.length > 0) return found;
  const what = exact
    ? "holds no files"
    : /[*?[{]/.test(path)
      ? "matches no file"
      : "does not exist";
  throw new Failure("not-found", `${store.locate(path)} ${what}.`);
}

async function filesAt(store: Store, path: string, entry: Entry): Promise<FoundFile[]> {
  if (!entry.folder) return [{ path, size: entry.size }];
  const entries = await dataIn(store, path);
  const inner = entries.find(({ folder }) => folder);
  if (inner) {
    throw new Failure("input", `${store.locate(path)} holds the folder "${inner.name}".`, {
      hint: `Say which files to read with a wildcard, such as ${posix.join(path, "*/*")}.`,
    });
  }
  return entries.map(({ name, size }) => ({ path: posix.join(path, name), size }));
}

async function expand(store: Store, pattern: string): Promise<FoundFile[]> {
  const segments = pattern.split("/");
  const wild = segments.findIndex((segment) => /[*?[{]/.test(segment));
  if (wild < 0) return [];
  if (segments.includes("**")) {
    throw new Failure("input", `${pattern} uses **.`, {
      hint: "Write one * for each folder level.",
    });
  }
  const base = segments.slice(0, wild).join("/") || (pattern.startsWith("/") ? "/" : ".");
  return (await store.stat(base))?.folder ? descend(store, base, segments.slice(wild)) : [];
}

async function descend(store: Store, folder: string, segments: string[]): Promise<FoundFile[]> {
  const [segment = "", ...rest] = segments.filter(Boolean);
  const fits = picomatch(segment, { nonegate: true, noextglob: true });
  const found: FoundFile[][] = [];
  for (const entry of await dataIn(store, folder)) {
    if (!fits(entry.name)) continue;
    const path = posix.join(folder, entry.name);
    if (rest.length === 0) found.push(await filesAt(store, path, entry));
    else if (entry.folder) found.push(await descend(store, path, rest));
  }
  return found.flat();
}
