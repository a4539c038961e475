import { laidField } from "../cql/layout";
import { parseType } from "../cql/parse-type";
import { typeText } from "../cql/type-text";
import type { Description } from "../design";
import type { Edit } from "../edits/edit";
import { Failure, messageOf } from "../failure";
import { columnNames } from "../model/mapping";
import { snakeCase } from "../model/naming";
import { inputsOf } from "../model/place";
import { referenceText } from "../model/references";
import { isNested } from "../project/nests";
import type { Column, Table } from "../project/schema";
import type { Span } from "./editing";
import type { ColumnDefinition, TableDefinition } from "./schema-statements";

export interface Change {
  readonly words?: string;
  readonly edits: readonly Edit[];
}

/** Why the model cannot follow some part of the text. */
export class Objection extends Failure {
  constructor(
    readonly span: Span,
    message: string,
  ) {
    super("usage", message);
  }
}

const spelled = (type: string) => typeText(parseType(type));
const presentType = (column: Column) => spelled(laidField(column).cql);

function typeOf(text: string, { type, more }: ColumnDefinition): string {
  if (more) throw new Objection(more, "The model holds no masks or constraints.");
  try {
    return spelled(text.slice(type.start, type.end));
  } catch (error) {
    throw new Objection(type, `${messageOf(error)}.`);
  }
}

/** The columns of the table's sources that a column of this name would be a copy of. */
function sourcesFor(name: string, table: Table, descriptions: ReadonlyMap<string, Description>) {
  return inputsOf(table).flatMap(({ alias, source }) => {
    const description = descriptions.get(source);
    const all = description ? columnNames(description) : [];
    return all
      .filter((own) => [own, snakeCase(own), snakeCase(`${alias}_${own}`)].includes(name))
      .map((own) => referenceText(alias, own, all));
  });
}

/** The columns that only one list has, gathered by the shared column that they come after. */
function unshared<One extends { name: string }>(
  own: readonly One[],
  other: readonly { name: string }[],
) {
  const gaps = new Map<string | undefined, One[]>();
  let last: string | undefined;
  for (const column of own) {
    if (other.some(({ name }) => name === column.name)) last = column.name;
    else gaps.set(last, [...(gaps.get(last) ?? []), column]);
  }
  return gaps;
}

function retyped(column: Column, type: string, place: Span): Column {
  if (!isNested(column)) return { ...column, type };
  const kinds = column.nest.key ? (["map"] as const) : (["list", "set"] as const);
  const forms = kinds.flatMap((collection) =>
    [true, false].map((frozen) => ({ ...column, nest: { ...column.nest, collection, frozen } })),
  );
  const form = forms.find((one) => presentType(one) === type);
  if (form) return form;
  throw new Objection(
    place,
    `${column.name} nests the rows of ${column.nest.source}. Change what it holds in the inspector.`,
  );
}

/**
 * A new name is a copy of the source's column of that name. Failing that, it renames the column of
 * the same type whose place it has taken.
 */
export function columnChanges(
  text: string,
  { columns }: TableDefinition,
  name: string,
  table: Table,
  descriptions: ReadonlyMap<string, Description>,
) {
  const place = { table: name, nest: [] };
  const [gone, come] = [unshared(table.columns, columns), unshared(columns, table.columns)];
  const changes: Change[] = [];
  const renamed = new Map<string, string>();
  const say = (words: string, edit: Edit) => changes.push({ words, edits: [edit] });

  function predecessor(written: ColumnDefinition, type: string, source?: string) {
    const [after] = [...come].find(([, gap]) => gap.includes(written)) ?? [];
    return gone.get(after)?.find((old) => {
      if (renamed.has(old.name)) return false;
      return source ? !isNested(old) && old.value === source : presentType(old) === type;
    });
  }

  for (const [index, written] of columns.entries()) {
    if (columns.findIndex((one) => one.name === written.name) < index) {
      throw new Objection(written, `There are two columns named ${written.name}.`);
    }
    const type = typeOf(text, written);
    const [value] = sourcesFor(written.name, table, descriptions);
    const old =
      table.columns.find((one) => one.name === written.name) ?? predecessor(written, type, value);
    if (!old) {
      if (!value) throw new Objection(written, sourceless(written.name, table, descriptions));
      const column = { name: written.name, type, value, static: written.static };
      say(`${written.name} is added, from ${value}.`, { kind: "addColumn", place, column });
      continue;
    }
    if (old.name !== written.name) renamed.set(old.name, written.name);
    const differences = [
      old.name !== written.name && `is renamed ${written.name}`,
      presentType(old) !== type && `becomes ${type}`,
      Boolean(old.static) !== written.static &&
        (written.static ? "becomes static" : "is no longer static"),
    ].filter(Boolean);
    if (differences.length === 0) continue;
    const column = {
      ...retyped(old, type, written.type),
      name: written.name,
      static: written.static,
    };
    say(`${old.name} ${differences.join(" and ")}.`, {
      kind: "putColumn",
      place,
      name: old.name,
      column,
    });
  }

  for (const old of [...gone.values()].flat().filter((one) => !renamed.has(one.name))) {
    say(`${old.name} is removed.`, { kind: "removeColumn", place, name: old.name });
  }
  return { changes: [...changes, ...reordering(columns, table, name, renamed)], renamed };
}

function sourceless(name: string, table: Table, descriptions: ReadonlyMap<string, Description>) {
  const inputs = inputsOf(table);
  const unread = inputs.find(({ source }) => !descriptions.has(source));
  if (unread)
    return `${name} is new, and the columns of ${unread.source} have not been read yet. Connect first.`;
  const aliases = inputs.map(({ alias }) => alias).join(" or ");
  return `${name} has no source: ${aliases} has no column of that name. Add it in the inspector, with an expression. To rename a column, keep its place and its type.`;
}

/** Added columns come last, until they are moved. */
function reordering(
  columns: readonly ColumnDefinition[],
  table: Table,
  name: string,
  renamed: ReadonlyMap<string, string>,
): Change[] {
  const wanted = columns.map((column) => column.name);
  const kept = table.columns
    .map((old) => renamed.get(old.name) ?? old.name)
    .filter((one) => wanted.includes(one));
  const order = [...kept, ...wanted.filter((one) => !kept.includes(one))];
  if (order.every((one, index) => one === wanted[index])) return [];
  const place = { table: name, nest: [] };
  const edits = wanted.map((one): Edit => ({
    kind: "moveColumn",
    place,
    name: one,
    by: wanted.length,
  }));
  const isMoved = wanted
    .filter((one) => kept.includes(one))
    .some((one, index) => one !== kept[index]);
  return [{ words: isMoved ? "The columns change their order." : undefined, edits }];
}
