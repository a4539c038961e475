import { snakeCase } from "../model/naming";
import { type Holder, columnsOf, inputsOf } from "../model/place";
import { plainReference } from "../model/references";
import { sameName } from "../names";
import { nestsIn } from "../project/nests";
import type { Project, ScalarColumn } from "../project/schema";
import { putColumn } from "./columns";
import type { EditOf } from "./edit";

/** A copy of a source's column follows its name and its type, unless it has been given its own. */

function copiesOf(project: Project, source: string, name: string): [Holder, ScalarColumn][] {
  const holders = Object.values(project.tables).flatMap((table) => [
    table,
    ...nestsIn(table.columns),
  ]);
  return holders.flatMap((holder) => {
    const inputs = inputsOf(holder).filter((input) => input.source === source);
    return columnsOf(holder).flatMap((column): [Holder, ScalarColumn][] => {
      if (!("value" in column)) return [];
      const read = plainReference(column.value);
      const copies =
        sameName(read?.column, name) && inputs.some(({ alias }) => sameName(alias, read?.alias));
      return copies ? [[holder, column]] : [];
    });
  });
}

export function renameCopies(
  project: Project,
  { source, column, to }: EditOf<"followColumn">,
): void {
  const name = snakeCase(to);
  for (const [holder, copy] of copiesOf(project, source, column)) {
    const taken = columnsOf(holder).some((other) => other.name === name);
    if (copy.name === snakeCase(column) && !taken) putColumn(holder, copy.name, { ...copy, name });
  }
}

export function retypeCopies(
  project: Project,
  { source, column, was, to }: EditOf<"followType">,
): void {
  for (const [, copy] of copiesOf(project, source, column)) if (copy.type === was) copy.type = to;
}
