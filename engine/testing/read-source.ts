import { readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { problemOf } from "../../app/failure";
import { filesConnector } from "../sources/files/connector";

/** One of the files that `files/make.py` writes. */
export const fixture = (name) => readFileSync(new URL(`files/${name}`, import.meta.url));

/** A store of `{ path: content }`, which gives bytes in pieces and notes the files that it opens. */
function memoryStore(files, piece, opened) {
  const contents = new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
  const folders = new Map();
  for (const path of contents.keys()) {
    for (let at = path; at !== "."; at = posix.dirname(at)) {
      folders.set(posix.dirname(at), (folders.get(posix.dirname(at)) ?? new Set()).add(at));
    }
  }
  const entry = (path) =>
    contents.has(path) || folders.has(path)
      ? {
          name: posix.basename(path),
          folder: folders.has(path),
          size: contents.get(path)?.length ?? 0,
        }
      : undefined;
  return {
    top: ".",
    locate: (path) => path,
    stat: async (path) => entry(path),
    list: async (folder) => [...folders.get(folder)].map(entry),
    async *read(path, range) {
      opened.add(path);
      const bytes = contents.get(path).subarray(range?.start, range?.end);
      for (let at = 0; at < bytes.length; at += piece) yield bytes.subarray(at, at + piece);
    },
  };
}

/** What the files connector hands to the workspace: every column as text, or else an `error`. */
export async function readSource(files, source = {}, { piece = 2 ** 20, filters } = {}) {
  const workspaceFolder = await mkdtemp(join(tmpdir(), "widerow-unit-"));
  const result = { rows: [], malformed: [], notices: [], opened: new Set() };
  const closers = [];
  const run = {
    job: { workspaceFolder },
    signal: new AbortController().signal,
    notice: (text) => result.notices.includes(text) || result.notices.push(text),
    atEnd: (close) => closers.push(close),
  };
  const sink = {
    row: (values) => result.rows.push(values),
    lines: () => false,
    malformed: (reason, text, { line }) => result.malformed.push({ line, reason, text }),
    advance() {},
  };
  try {
    const connector = filesConnector(memoryStore(files, piece, result.opened), run);
    const open = await connector.open({ path: "src", ...source }, "src");
    await open.read(open.columns, sink, filters);
    return { ...result, open, names: open.columns.map(({ name }) => name) };
  } catch (error) {
    return { ...result, error: problemOf(error) };
  } finally {
    for (const close of closers) await close();
    await rm(workspaceFolder, { recursive: true });
  }
}

/** A file's rows as objects. It must be read without a fault. */
export async function recordsIn(src, source = {}) {
  const { rows, names, error, malformed } = await readSource({ src }, source);
  if (error || malformed.length > 0) throw new Error(JSON.stringify(error ?? malformed));
  return rows.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]])));
}
