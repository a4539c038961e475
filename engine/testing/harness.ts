import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { parseProject } from "../../app/project/parse";
import { runJob } from "../job";

export const NOW = "2026-02-03T04:05:06.789Z";

/** Columns from `{ name: "type expression" }`. The expression defaults to the name. See `nest`. */
export function columns(specs) {
  return Object.entries(specs).map(([name, spec]) => {
    if (typeof spec !== "string") return { name, ...spec };
    const [, isStatic, type, value] = /^(static )?(\w+(?:<(?:[^ ]|(?<=,) )*>)?) ?(.*)$/s.exec(spec);
    return { name, type, value: value || `"${name}"`, ...(isStatic && { static: true }) };
  });
}

/** A nested column for `columns`: a list of `source`'s rows, unless `more` says otherwise. */
export function nest(source, on, fields, more = {}) {
  return { nest: { source, on: [on], collection: "list", fields: columns(fields), ...more } };
}

/**
 * Checks one table, keyed by its first column unless it says otherwise, over files in a scratch
 * folder. Each file is a source of the same name, and `src` is the table's `from`. Its `types`
 * are the project's.
 */
export async function checkTable(files, table, sources = {}) {
  const folder = mkdtempSync(join(tmpdir(), "widerow-unit-"));
  try {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    const names = [...new Set([...Object.keys(files), ...Object.keys(sources)])];
    const { types, ...own } = table;
    const built = {
      from: "src",
      partitionKey: Object.keys(table.columns).slice(0, 1),
      ...own,
      columns: columns(table.columns),
    };
    const project = {
      format: 1,
      name: "test",
      connections: { disk: { kind: "files" }, local: { kind: "local" } },
      sources: Object.fromEntries(
        names.map((name) => [name, { connection: "disk", path: name, ...sources[name] }]),
      ),
      target: { connection: "local", keyspace: "test" },
      types,
      tables: { t: built },
    };
    const rejectsFile = join(folder, "rejects.jsonl");
    const job = {
      command: "check",
      project: parseProject(JSON.stringify(project), "test"),
      projectFolder: folder,
      secrets: {},
      withoutTarget: true,
      previewRows: 1e6,
      workspaceFolder: join(folder, "workspace"),
      rejectsFile,
      now: NOW,
      writeTime: "0",
    };
    const rows = [];
    const ask = async (request) => void rows.push(...request.rows);
    const report = await runJob(job, { signal: new AbortController().signal, progress() {}, ask });
    const lines = existsSync(rejectsFile)
      ? readFileSync(rejectsFile, "utf8").trimEnd().split("\n")
      : [];
    const findings = report.tables.t?.findings ?? [];
    return {
      ...report,
      ...report.tables.t,
      rows,
      rejects: lines.map((line) => JSON.parse(line)),
      counts: Object.fromEntries(findings.map(({ code, count }) => [code, count])),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Like `checkTable`, for a table that is expected to get as far as its ledger. */
export async function shaped(files, table, sources = {}) {
  const result = await checkTable(files, table, sources);
  if (result.error) throw new Error(JSON.stringify(result.error));
  return result;
}

export const BAD = "bad-value";
export const lost = (value) => ({ lost: value });

/**
 * What becomes of each input, as the column `v` of a file, under `"type expression"`: the stored
 * text, `BAD`, or `lost(stored text)`. `source` is merged into the file's source.
 */
export async function outcomes(spec, inputs, source = {}) {
  const quoted = (value) => (value === null ? "" : `"${value.replaceAll('"', '""')}"`);
  const src = ["id,v", ...inputs.map((value, id) => `${id},${quoted(value)}`)].join("\n");
  const table = { columns: { id: "int", v: spec } };
  const { rows, rejects, findings, counts } = await shaped({ src }, table, { src: source });
  const lossy = findings.find(({ code }) => code === "lost-precision")?.examples ?? [];
  if ((counts["lost-precision"] ?? 0) > lossy.length)
    throw new Error("too many losses to tell apart");
  return inputs.map((_, index) => {
    const id = String(index);
    const row = rows.find(([key]) => key === id);
    if (!row) return rejects.find(({ sources }) => sources.src.values.id === id).code;
    return lossy.some(({ key }) => key.id === id) ? lost(row[1]) : row[1];
  });
}
