import { posix } from "node:path";
import picomatch from "picomatch";
import { Failure } from "../../../app/failure";
import { isPartition } from "./partitions";
import { sideBySide } from "./side-by-side";
import type { Entry, Store } from "./store";
import { refuseTableAbove, refuseTableAt } from "./table-formats";

const WILDCARD = /[*?[{]/;
/** Only a link that leads back to a folder above it goes this far. */
const DEEPEST_FOLDER = 32;

export interface FoundFile {
  readonly path: string;
  readonly size: number;
  readonly version?: string;
}

type Found = FoundFile & Entry;

/** Files that Hadoop and Spark leave beside the data, such as `_SUCCESS` and `.part-0.crc`. */
const MARKER = /^\.|^_[^=]*$|\._COPYING_$|_\$folder\$$/;
/** Files that Explorer, Finder and Office leave there, and hide from the user. */
const DESKTOP_FILE = /^(?:desktop\.ini|Thumbs\.db|Icon\r)$|^~\$/i;

/** `part-2` comes before `part-10`, on every machine. */
const byName = new Intl.Collator("en", { numeric: true });

export function dataAmong(entries: readonly Entry[]): Entry[] {
  const data = entries.filter(({ name }) => !MARKER.test(name) && !DESKTOP_FILE.test(name));
  return data.sort((a, b) => byName.compare(a.name, b.name) || (a.name < b.name ? -1 : 1));
}

/** The files that a path means, in order: itself, those in it, or those its wildcards match. */
export async function findFiles(store: Store, path: string): Promise<FoundFile[]> {
  const exact = await store.stat(path);
  if (exact?.folder) await refuseTableAbove(store, path);
  const found = await filesAt(store, exact ? [{ ...exact, path }] : await expand(store, path));
  if (found.length > 0) return found;
  const what = exact
    ? "holds no files"
    : WILDCARD.test(path)
      ? "matches no file"
      : "does not exist";
  const hint = !exact && /.\\/.test(path) ? "Write / between the folders of a path." : undefined;
  throw new Failure("not-found", `${store.locate(path)} ${what}.`, { hint });
}

/** What a folder holds, or that of it whose names are wanted. */
async function within(
  store: Store,
  folder: string,
  wanted: (name: string) => boolean = () => true,
): Promise<Found[]> {
  const entries = await store.list(folder);
  await refuseTableAt(store, folder, entries);
  return dataAmong(entries)
    .filter(({ name }) => wanted(name))
    .map((entry) => {
      const path = posix.join(folder, entry.name);
      if (!entry.fault) return { ...entry, path };
      throw new Failure("input", `${store.locate(path)} cannot be read: ${entry.fault}.`, {
        hint: "Mend or remove it, or give a wildcard that leaves it out.",
      });
    });
}

/** macOS may spell an accented letter as two characters, where a keyboard types one. */
function matcher(glob: string): (name: string) => boolean {
  const fits = picomatch(glob.normalize(), { nonegate: true, noextglob: true });
  return (name) => fits(name.normalize());
}

/** Replaces each folder by what `open` finds in it, until only files are left. */
async function flattened(
  start: readonly Found[],
  open: (folder: Found) => Promise<Found[]>,
): Promise<readonly Found[]> {
  let found = start;
  for (let depth = 0; found.some(({ folder }) => folder); depth++) {
    if (depth > DEEPEST_FOLDER) {
      throw new Failure("input", `The folders are nested more than ${DEEPEST_FOLDER} deep.`);
    }
    found = (await sideBySide(found, async (one) => (one.folder ? open(one) : [one]))).flat();
  }
  return found;
}

/** A folder means its files, and those of its `name=value` folders. */
async function filesAt(store: Store, matches: readonly Found[]): Promise<FoundFile[]> {
  const files = await flattened(matches, async ({ path }) => {
    const entries = await within(store, path);
    const inner = entries.find(({ folder, name }) => folder && !isPartition(name));
    if (!inner) return entries;
    throw new Failure("input", `${store.locate(path)} holds the folder "${inner.name}".`, {
      hint: `Say which files to read with a wildcard. ${posix.join(path, "**")} means all.`,
    });
  });
  return files.map(({ path, size, version }) => ({ path, size, version }));
}

async function expand(store: Store, pattern: string): Promise<readonly Found[]> {
  const segments = pattern.split("/");
  const wild = segments.findIndex((segment) => WILDCARD.test(segment));
  if (wild < 0) return [];
  const base = segments.slice(0, wild).join("/") || (pattern.startsWith("/") ? "/" : ".");
  const top = await store.stat(base);
  if (!top?.folder) return [];
  await refuseTableAbove(store, base);

  const rest = segments.slice(wild).filter(Boolean);
  let found: readonly Found[] = [{ ...top, path: base }];
  for (const [index, segment] of rest.entries()) {
    const folders = found.filter(({ folder }) => folder);
    if (segment === "**") {
      const fits = matcher(rest.slice(index).join("/"));
      const below = async (top: Found) => {
        const files = await flattened([top], ({ path }) => within(store, path));
        return files.filter(({ path }) => fits(posix.relative(top.path, path)));
      };
      return (await sideBySide(folders, below)).flat();
    }
    const fits = matcher(segment);
    found = (await sideBySide(folders, ({ path }) => within(store, path, fits))).flat();
  }
  return found;
}
