import { freeName, singular, snakeCase, typeNameOf } from "../model/naming";
import { columnsOf, holderAt, keyNamesOf, tableAt } from "../model/place";
import { nestsIn } from "../project/nests";
import { parseProject } from "../project/parse";
import type { Project, Table } from "../project/schema";
import { moveColumn, putColumn, putInKey, removeColumn, removeJoin, takeFromKey } from "./columns";
import { renameCopies, retypeCopies } from "./copies";
import type { Edit } from "./edit";
import { renamed, without } from "./entries";
import { followTable } from "./queries";
import { refuse } from "./refuse";
import {
  followColumn,
  putConnection,
  removeConnection,
  removeSource,
  renameSource,
} from "./sources";
import { putType, removeType } from "./user-types";

/**
 * Applies one gesture's edits to a copy of the project. It fails unless the result is a project
 * that would open again, so whatever is saved is valid.
 */
export function applyEdits(project: Project, edits: readonly Edit[]): Project {
  const copy = <T>(value: T): T => JSON.parse(JSON.stringify(value));
  const draft = copy(project);
  // Settings are not copied, since an `undefined` in them is what removes a setting.
  for (const edit of edits) apply(draft, "settings" in edit ? edit : copy(edit));
  for (const [name, table] of Object.entries(draft.tables)) tidy(name, table);
  nameTypes(draft);
  return sharing(project, parseProject(JSON.stringify(draft), "the project"));
}

function apply(project: Project, edit: Edit): unknown {
  switch (edit.kind) {
    case "setProject":
      return Object.assign(project, { name: edit.name, target: edit.target });
    case "putConnection":
      return putConnection(project, edit);
    case "removeConnection":
      return removeConnection(project, edit.name);
    case "putSource":
      return (project.sources = { ...project.sources, [edit.name]: edit.source });
    case "renameSource":
      return renameSource(project, edit);
    case "followColumn":
      renameCopies(project, edit);
      return followColumn(project, edit);
    case "followType":
      return retypeCopies(project, edit);
    case "removeSource":
      return removeSource(project, edit.name);
    case "addTable":
      if (Object.hasOwn(project.tables, edit.name))
        refuse(`There is a table "${edit.name}" already.`);
      return (project.tables = { ...project.tables, [edit.name]: edit.table });
    case "putTable":
      return (project.tables = { ...project.tables, [edit.name]: edit.table });
    case "renameTable":
      followTable(project, edit.name, edit.to);
      return (project.tables = renamed(project.tables, edit.name, edit.to, "table"));
    case "removeTable":
      followTable(project, edit.name);
      return (project.tables = without(project.tables, edit.name));
    case "setTable":
      return Object.assign(tableAt(project, edit.name), edit.settings);
    case "setNest":
      return Object.assign(holderAt(project, edit.place), edit.settings);
    case "addColumn":
      return columnsOf(holderAt(project, edit.place)).push(edit.column);
    case "putColumn":
      return putColumn(holderAt(project, edit.place), edit.name, edit.column);
    case "moveColumn":
      return moveColumn(holderAt(project, edit.place), edit.name, edit.by);
    case "removeColumn":
      return removeColumn(holderAt(project, edit.place), edit.name);
    case "putInKey":
      return putInKey(tableAt(project, edit.table), edit);
    case "takeFromKey":
      return takeFromKey(tableAt(project, edit.table), edit.column);
    case "putJoin": {
      const { joins } = holderAt(project, edit.place);
      return (joins[edit.index ?? joins.length] = edit.join);
    }
    case "removeJoin":
      return removeJoin(holderAt(project, edit.place), edit.index);
    case "putType":
      return putType(project, edit);
    case "removeType":
      return removeType(project, edit.name);
    case "putQuery":
      return (project.queries = { ...project.queries, [edit.name]: edit.query });
    case "renameQuery":
      return (project.queries = renamed(project.queries ?? {}, edit.name, edit.to, "query"));
    case "removeQuery": {
      const rest = without(project.queries ?? {}, edit.name);
      return (project.queries = Object.keys(rest).length > 0 ? rest : undefined);
    }
  }
}

/** Drops the settings that a change of key has left without meaning. */
function tidy(name: string, table: Table): void {
  if (table.partitionKey.length === 0) {
    refuse(`${name} needs a partition key. Put another column there first.`);
  }
  const key = keyNamesOf(table);
  for (const column of table.columns) {
    if (!column.static || key.includes(column.name) || table.clustering.length === 0)
      delete column.static;
  }
  if (!table.keepParents || !table.columns.some((column) => column.static))
    delete table.keepParents;
}

/** A collection of values becomes one of a user type when it gets a second field. */
function nameTypes(project: Project): void {
  const all = Object.values(project.tables).flatMap(({ columns }) => nestsIn(columns));
  for (const nest of all.filter(({ typeName, fields }) => !typeName && fields.length > 1)) {
    const taken = [
      ...Object.keys(project.types ?? {}),
      ...all.flatMap((one) => one.typeName ?? []),
    ];
    nest.typeName = freeName(typeNameOf(singular(snakeCase(nest.source))), taken);
  }
}

/** Keeps the old object of each table that did not change, so that only the others are redrawn. */
function sharing(before: Project, after: Project): Project {
  const kept = <T>(old: T | undefined, next: T) =>
    old && JSON.stringify(old) === JSON.stringify(next) ? old : next;
  const tables = Object.entries(after.tables).map(([name, table]) => [
    name,
    kept(before.tables[name], table),
  ]);
  return kept(before, {
    ...after,
    connections: kept(before.connections, after.connections),
    sources: kept(before.sources, after.sources),
    tables: Object.fromEntries(tables),
    ...(after.types && { types: kept(before.types, after.types) }),
    ...(after.queries && { queries: kept(before.queries, after.queries) }),
  });
}
