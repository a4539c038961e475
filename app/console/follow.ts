import { tableCql } from "../cql/text";
import type { Description } from "../design";
import { applyEdits } from "../edits/apply";
import type { Edit } from "../edits/edit";
import { Failure } from "../failure";
import { tableAt } from "../model/place";
import { type Project, type Table, compactionSchema } from "../project/schema";
import { userTypesIn } from "../project/user-types";
import type { Marker, Span } from "./editing";
import { type Change, Objection, columnChanges } from "./follow-columns";
import type { Key, TableDefinition, TableOption } from "./schema-statements";
import { readScript } from "./script";
import { statementsOf } from "./statements";
import { type Token, tokenize } from "./tokens";

/** How the model follows an edited CREATE TABLE: wholly, or with an objection not at all. */
export interface Following {
  readonly edits: readonly Edit[];
  /** Each change in words. */
  readonly changes: readonly string[];
  /** The table's name afterwards. */
  readonly name: string;
  readonly objection?: Marker;
}

export function modelCql(project: Project, name: string): string {
  return tableCql(project.target.keyspace, name, tableAt(project, name), userTypesIn(project));
}

export function following(
  text: string,
  project: Project,
  name: string,
  descriptions: ReadonlyMap<string, Description>,
): Following {
  let place: Span = { start: 0, end: text.length };
  try {
    const definition = definitionIn(text, project, name);
    place = definition.name;
    const table = tableAt(project, name);
    const key = keyOf(definition);
    const { changes, renamed } = columnChanges(text, definition, name, table, descriptions);
    const all = [
      ...changes,
      ...keyChanges(definition, key, name, table, renamed),
      ...optionChanges(text, definition, name, table),
      ...nameChanges(definition, name, project),
    ];
    const edits = all.flatMap((change) => change.edits);
    applyEdits(project, edits);
    return { edits, changes: all.flatMap(({ words }) => words ?? []), name: definition.name.name };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const { start, end } = error instanceof Objection ? error.span : place;
    const message = error.message.replace(/^The project has .*\n\s*/, "");
    return { edits: [], changes: [], name, objection: { start, end, severity: "error", message } };
  }
}

const wording = (tokens: readonly Token[]) => JSON.stringify(tokens.map(({ value }) => value));

function definitionIn(text: string, project: Project, name: string): TableDefinition {
  const present = statementsOf(modelCql(project, name)).map(({ tokens }) => wording(tokens));
  let found: TableDefinition | undefined;
  for (const { parsed, tokens, start, end } of readScript(text)) {
    if (parsed.error) throw new Objection(parsed.error, parsed.error.message);
    if (parsed.definition && !found) found = parsed.definition;
    else if (parsed.definition || !present.includes(wording(tokens))) {
      throw new Objection(
        { start, end },
        "The model follows one CREATE TABLE and no other statement. Change a user type in the inspector.",
      );
    }
  }
  if (found) return found;
  throw new Objection({ start: 0, end: text.length }, "There is no CREATE TABLE here.");
}

/** Refuses what Cassandra would, and the model would mend without a word. */
function keyOf({ name, columns, keys: [key, second] }: TableDefinition): Key {
  if (!key || key.partition.length === 0)
    throw new Objection(key ?? name, "The table needs a PRIMARY KEY.");
  if (second) throw new Objection(second, "A table has only one PRIMARY KEY.");
  const parts = [...key.partition, ...key.clustering];
  for (const [index, part] of parts.entries()) {
    const column = columns.find((one) => one.name === part.name);
    if (!column) throw new Objection(part, `The key names ${part.name}, which is not a column.`);
    if (column.static)
      throw new Objection(column, `${part.name} is in the key, so it cannot be static.`);
    if (parts.findIndex((one) => one.name === part.name) < index) {
      throw new Objection(part, `${part.name} is in the key twice.`);
    }
  }
  const shared = key.clustering.length === 0 && columns.find((column) => column.static);
  if (shared)
    throw new Objection(
      shared,
      `${shared.name} can be static only in a table with clustering columns.`,
    );
  return key;
}

function keyChanges(
  { options }: TableDefinition,
  key: Key,
  table: string,
  { partitionKey, clustering }: Table,
  renamed: ReadonlyMap<string, string>,
): Change[] {
  const order = options.flatMap((option) => option.order ?? []);
  const astray = order.find(({ name }, index) => key.clustering[index]?.name !== name);
  if (astray)
    throw new Objection(
      astray,
      "CLUSTERING ORDER BY must list the key's clustering columns, in their order.",
    );

  const now = (name: string) => renamed.get(name) ?? name;
  const before = {
    partition: partitionKey.map(now),
    clustering: clustering.map((part) => ({ column: now(part.column), order: part.order })),
  };
  const after: typeof before = {
    partition: key.partition.map(({ name }) => name),
    clustering: key.clustering.map(({ name }, index) => ({
      column: name,
      order: order[index]?.descending ? "desc" : "asc",
    })),
  };
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  const old = [...before.partition, ...before.clustering.map(({ column }) => column)];
  const parts = after.clustering.map(({ column, order }) =>
    order === "desc" ? `${column} DESC` : column,
  );
  return [
    {
      words: `The key becomes (${[`(${after.partition.join(", ")})`, ...parts].join(", ")}).`,
      edits: [
        ...old.map((column): Edit => ({ kind: "takeFromKey", table, column })),
        ...after.partition.map((column): Edit => ({
          kind: "putInKey",
          table,
          column,
          part: "partition",
        })),
        ...after.clustering.map((part): Edit => ({
          kind: "putInKey",
          table,
          part: "clustering",
          ...part,
        })),
      ],
    },
  ];
}

function optionChanges(
  text: string,
  { options }: TableDefinition,
  name: string,
  table: Table,
): Change[] {
  for (const [index, option] of options.entries()) {
    if (options.findIndex((one) => one.name === option.name) < index) {
      throw new Objection(option, `${option.name} is set twice.`);
    }
    if (option.name === "compaction" || option.order) continue;
    const hint =
      option.name === "default_time_to_live"
        ? "Give its rows a time to live in the inspector."
        : "Set it with ALTER TABLE in the Console, once the table exists.";
    throw new Objection(option, `The model does not hold ${option.name}. ${hint}`);
  }
  const written = options.find((option) => option.name === "compaction");
  const compaction = written && compactionOf(text, written);
  const entries = (settings: object = {}) => String(Object.entries(settings).sort());
  if (entries(compaction) === entries(table.compaction)) return [];
  const words = `Compaction becomes ${compaction?.class ?? "Cassandra's default"}.`;
  return [{ words, edits: [{ kind: "setTable", name, settings: { compaction } }] }];
}

function compactionOf(text: string, option: TableOption): Table["compaction"] {
  const { value = option } = option;
  const tokens = tokenize(text.slice(value.start, value.end)).filter(
    ({ kind }) => kind !== "comment",
  );
  const form = tokens.map((token) => (token.kind === "symbol" ? token.value : "v")).join("");
  const values = tokens
    .filter(({ kind }) => kind !== "symbol")
    .map((token) => token.value.replace(/^org\.apache\.cassandra\.db\.compaction\./, ""));
  const pairs = values.flatMap((key, index) => (index % 2 === 0 ? [[key, values[index + 1]]] : []));
  const read = compactionSchema.safeParse(Object.fromEntries(pairs));
  if (/^\{v:v(?:,v:v)*\}$/.test(form) && read.success) return read.data;
  const classes = compactionSchema.shape.class.options.join(", ");
  throw new Objection(
    value,
    `Compaction must be a map of plain values whose 'class' is one of: ${classes}.`,
  );
}

function nameChanges({ name: to }: TableDefinition, name: string, { target }: Project): Change[] {
  if (to.keyspace && to.keyspace.name !== target.keyspace) {
    throw new Objection(
      to.keyspace,
      `All tables of the project are in ${target.keyspace}. Change that under Target.`,
    );
  }
  if (to.name === name) return [];
  return [
    {
      words: `The table is renamed ${to.name}.`,
      edits: [{ kind: "renameTable", name, to: to.name }],
    },
  ];
}
