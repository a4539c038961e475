import { type Holder, allInputsOf, columnsOf, isNest } from "../model/place";
import { rewritten } from "../model/references";
import { sameName } from "../names";
import { isNested } from "../project/nests";
import type { Project } from "../project/schema";
import { listed } from "../words";
import type { EditOf } from "./edit";
import { renamed, without } from "./entries";
import { rewriteExpressions } from "./expressions";
import { followQueryColumn, followSource, queriesReading } from "./queries";
import { refuse } from "./refuse";

export function putConnection(
  project: Project,
  { name, connection, was }: EditOf<"putConnection">,
): void {
  if (was === undefined && Object.hasOwn(project.connections, name)) {
    refuse(`There is a connection "${name}" already.`);
  }
  project.connections = {
    ...renamed(project.connections, was ?? name, name, "connection"),
    [name]: connection,
  };
  for (const user of [project.target, ...Object.values(project.sources)]) {
    if (user.connection === was) user.connection = name;
  }
}

export function removeConnection(project: Project, name: string): void {
  if (project.target.connection === name)
    refuse(`"${name}" is the target. Choose another target first.`);
  const sources = Object.keys(project.sources).filter(
    (one) => project.sources[one]?.connection === name,
  );
  for (const source of sources) removeSource(project, source);
  project.connections = without(project.connections, name);
}

export function removeSource(project: Project, name: string): void {
  const users = Object.entries(project.tables)
    .filter(([, table]) => allInputsOf(table).some(({ source }) => source === name))
    .map(([table]) => table)
    .concat(queriesReading(project, name).map((query) => `the query "${query}"`));
  if (users.length > 0) refuse(`The source "${name}" is used by ${listed(users)}.`);
  project.sources = without(project.sources, name);
}

export function renameSource(project: Project, { name, to }: EditOf<"renameSource">): void {
  const { sources } = project;
  project.sources = renamed(sources, name, to, "source");
  followSource(project, { sources }, name, to);
  const repoint = (holder: Holder): void => {
    if (!isNest(holder) && holder.from === name) holder.from = to;
    for (const input of isNest(holder) ? [holder, ...holder.joins] : holder.joins) {
      if (input.source === name) input.source = to;
    }
    for (const column of columnsOf(holder)) if (isNested(column)) repoint(column.nest);
  };
  for (const table of Object.values(project.tables)) {
    rewriteExpressions(table, (expression, inputs) => {
      const known = inputs.some(({ alias, source }) => alias === name && source === name);
      return rewritten(expression, (it) =>
        known && sameName(it.alias, name) ? { ...it, alias: to } : undefined,
      );
    });
    repoint(table);
  }
}

export function followColumn(
  project: Project,
  { source, column, to }: EditOf<"followColumn">,
): void {
  followQueryColumn(project, source, column, to);
  for (const table of Object.values(project.tables)) {
    rewriteExpressions(table, (expression, inputs) =>
      rewritten(expression, (it) => {
        const ofSource = inputs.some(
          (input) => input.source === source && sameName(it.alias, input.alias),
        );
        return ofSource && sameName(it.column, column) ? { ...it, column: to } : undefined;
      }),
    );
  }
}
