import type { Description } from "../design";
import type { Edit, TableSettings } from "../edits/edit";
import { type Finding, UNACCEPTABLE } from "../findings";
import type { Project, ScalarColumn, Table } from "../project/schema";
import { columnNames, copyOf } from "./mapping";
import { aliasOf, keyNamesOf, tableAt } from "./place";
import { means, plainReference, referenceText } from "./references";

export interface Fix {
  readonly label: string;
  readonly edits: readonly Edit[];
}

/** The buttons of a finding, the best first. `from` describes the table's own source. */
export function fixesFor(
  project: Project,
  name: string,
  finding: Finding,
  from: Description | undefined,
): Fix[] {
  const table = tableAt(project, name);
  const place = { table: name, nest: [] };
  const set = (label: string, settings: TableSettings): Fix => ({
    label,
    edits: [{ kind: "setTable", name, settings }],
  });
  const { code, accepted } = finding;
  const statics = table.columns.filter((column) => column.static);
  const fixes: Fix[] = [];

  if (code === "key-collision" && !accepted) {
    // With a column, the collision is among the entries of a nested set or map.
    if (from && !finding.column) fixes.push(...widerKeys(name, table, from));
    const time = from && timeOutsideKey(table, from);
    const by = time && from && referenceText(table.from, time.name, columnNames(from));
    if (by)
      fixes.push(set(`Keep the latest by ${time.name}`, { duplicates: { keep: "last", by } }));
    if (project.sources[table.from]?.path)
      fixes.push(set("Keep the last in the file", { duplicates: { keep: "last" } }));
  }
  if (code === "static-conflict") {
    for (const column of statics.filter((one) => finding.message.includes(` ${one.name} `))) {
      const edit: Edit = {
        kind: "putColumn",
        place,
        name: column.name,
        column: { ...column, static: false },
      };
      fixes.push({ label: `Make ${column.name} a regular column`, edits: [edit] });
    }
  }
  const index = table.joins.findIndex((join) => aliasOf(join) === finding.source);
  const join = table.joins[index];
  if (code === "unmatched" && join) {
    fixes.push({
      label: "Keep them, with a left join",
      edits: [{ kind: "putJoin", place, index, join: { ...join, kind: "left" } }],
    });
  }
  if (code === "unused" && join && statics.length > 0 && !table.keepParents) {
    fixes.push(set("Keep them as partitions without rows", { keepParents: true }));
  }
  if (!accepted && !UNACCEPTABLE[code]) {
    fixes.push(
      set(code === "target-not-empty" ? "Write over them" : "Accept this loss", {
        accept: [...table.accept, code],
      }),
    );
  }
  return fixes;
}

function columnCopying(table: Table, from: Description, source: string) {
  return table.columns.find((column): column is ScalarColumn => {
    const reference = "value" in column && plainReference(column.value);
    return !!reference && means(reference, table.from, columnNames(from)) === source;
  });
}

function isInKey(table: Table, from: Description, source: string): boolean {
  return keyNamesOf(table).includes(columnCopying(table, from, source)?.name ?? "");
}

/** Rows that collide agree on the whole key, so a time in it cannot say which is the latest. */
function timeOutsideKey(table: Table, from: Description) {
  return from.columns.find(
    ({ name, cqlType }) =>
      (cqlType === "timestamp" || cqlType === "date") && !isInKey(table, from, name),
  );
}

/** Adds what the source's primary key has and the table's key lacks, or else a column like an id. */
function widerKeys(name: string, table: Table, from: Description): Fix[] {
  const names = columnNames(from);
  const lacking = (columns: readonly string[]) =>
    columns.filter((one) => !isInKey(table, from, one));
  const candidates = from.primaryKey
    ? [lacking(from.primaryKey.columns)]
    : lacking(names.filter((one) => /(^|[_ ])id$/i.test(one)))
        .slice(0, 2)
        .map((one) => [one]);

  return candidates
    .filter((columns) => columns.length > 0)
    .map((columns) => {
      const taken = table.columns.map((column) => column.name);
      const parts = columns.map(
        (source) => columnCopying(table, from, source) ?? copyOf(table.from, from, source, taken),
      );
      const edits = parts.flatMap((column): Edit[] => [
        ...(taken.includes(column.name)
          ? []
          : [{ kind: "addColumn", place: { table: name, nest: [] }, column } as const]),
        { kind: "putInKey", table: name, column: column.name, part: "clustering" },
      ]);
      return { label: `Add ${parts.map((column) => column.name).join(", ")} to the key`, edits };
    });
}
