import { type LaidColumn, layoutOf } from "../cql/layout";
import type { Description, Relation } from "../design";
import { isNested } from "../project/nests";
import type { Project, Table } from "../project/schema";
import { type Holder, aliasOf, allInputsOf, columnsOf, inputsOf } from "./place";
import { means, referencesIn } from "./references";
import { isTable } from "./relations";

/** The model as boxes and lines, for the canvas and for export. */

export const SIZES = {
  source: 270,
  target: 290,
  gap: 100,
  head: 30,
  row: 20,
  foot: 6,
  spacing: 18,
};

export interface DiagramRow {
  readonly name: string;
  readonly type: string;
  /** Chebotko's K, C↑, C↓ and S for a target; PK and FK for a source. */
  readonly mark: string;
  /** The nested columns that a target's row is inside. */
  readonly nest: readonly string[];
  readonly nested?: boolean;
}

export interface Box {
  readonly id: string;
  readonly kind: "source" | "target";
  readonly name: string;
  readonly rows: readonly DiagramRow[];
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** A box, and a row of it or -1 for its head. */
export interface End {
  readonly box: string;
  readonly row: number;
}

export interface Line {
  readonly kind: "column" | "table" | "join" | "foreign-key";
  readonly from: End;
  readonly to: End;
  /** The joined source, on the first pair of its join. */
  readonly alias?: string;
}

export interface Diagram {
  readonly boxes: readonly Box[];
  readonly lines: readonly Line[];
}

export type Descriptions = ReadonlyMap<string, Description>;

export const sourceId = (name: string) => `source ${name}`;
export const targetId = (name: string) => `target ${name}`;

export function markOf({ role, descending }: Pick<LaidColumn, "role" | "descending">): string {
  return { partition: "K", clustering: descending ? "C↓" : "C↑", static: "S", regular: "" }[role];
}

function targetRows(table: Table): DiagramRow[] {
  const within = (
    holder: Holder,
    name: string,
    mark: string,
    nest: readonly string[],
  ): DiagramRow[] =>
    columnsOf(holder)
      .filter((column) => column.name === name)
      .flatMap((column) => {
        if (!isNested(column)) return [{ name, type: column.type, mark, nest }];
        const { collection, typeName, fields } = column.nest;
        const type = typeName ? `${collection} of ${typeName}` : collection;
        return [
          { name, type, mark, nest, nested: true },
          ...fields.flatMap((field) => within(column.nest, field.name, "", [...nest, name])),
        ];
      });
  const { key, cells } = layoutOf(table);
  const statics = cells.filter(({ role }) => role === "static");
  const ordered = [...key, ...statics, ...cells.filter((column) => !statics.includes(column))];
  return ordered.flatMap((column) => within(table, column.name, markOf(column), []));
}

function sourceRows(description: Description | undefined): DiagramRow[] {
  const foreign = description?.foreignKeys?.flatMap((key) => key.columns) ?? [];
  return (description?.columns ?? []).map(({ name, type }) => {
    const mark = description?.primaryKey?.columns.includes(name)
      ? "PK"
      : foreign.includes(name)
        ? "FK"
        : "";
    return { name, type: type.toLowerCase(), mark, nest: [] };
  });
}

const heightOf = (rows: readonly unknown[]) =>
  SIZES.head + Math.max(rows.length, 1) * SIZES.row + SIZES.foot;

function stacked(
  kind: Box["kind"],
  items: readonly (readonly [string, DiagramRow[]])[],
  top: number,
): Box[] {
  let y = top;
  return items.map(([name, rows]) => {
    const [id, x] =
      kind === "source" ? [sourceId(name), 0] : [targetId(name), SIZES.source + SIZES.gap];
    const box = { id, kind, name, rows, x, y, width: SIZES[kind], height: heightOf(rows) };
    y += box.height + SIZES.spacing;
    return box;
  });
}

/** Targets keep their places. The sources of the selected one stand beside it, with a line for each column. */
export function diagramOf(
  project: Project,
  descriptions: Descriptions,
  relations: readonly Relation[],
  selected?: string,
): Diagram {
  const tables = Object.entries(project.tables);
  const targets = stacked(
    "target",
    tables.map(([name, table]) => [name, targetRows(table)]),
    0,
  );
  const focus = targets.find(({ name }) => name === selected);
  const focused = tables.find(([name]) => name === selected)?.[1];
  const own = focused ? allInputsOf(focused).map(({ source }) => source) : [];
  const order = [...new Set([...own, ...Object.keys(project.sources)])];
  const sources = stacked(
    "source",
    order.map((name) => [name, sourceRows(descriptions.get(name))]),
    focus?.y ?? 0,
  );

  const lines = tables.flatMap(([name, table]): Line[] => {
    if (focus && name === selected) return holderLines(table, [], focus, sources, []);
    const used =
      selected === undefined ? new Set(allInputsOf(table).map(({ source }) => source)) : [];
    return [...used].map((source) => ({
      kind: "table",
      from: { box: sourceId(source), row: -1 },
      to: { box: targetId(name), row: -1 },
    }));
  });
  const joined = new Set(
    lines.flatMap(({ from, to }) => [JSON.stringify([from, to]), JSON.stringify([to, from])]),
  );
  const keys = foreignKeyLines(project, sources, relations).filter(
    ({ from, to }) => !joined.has(JSON.stringify([from, to])),
  );
  return { boxes: [...sources, ...targets], lines: [...keys, ...lines] };
}

function endsOf(expression: string, holders: readonly Holder[], sources: readonly Box[]): End[] {
  return referencesIn(expression).flatMap((reference) =>
    holders
      .flatMap(inputsOf)
      .flatMap(({ alias, source }) => {
        const names = sources.find((box) => box.name === source)?.rows.map((row) => row.name) ?? [];
        const column = means(reference, alias, names);
        return column === undefined ? [] : [{ box: sourceId(source), row: names.indexOf(column) }];
      })
      .slice(0, 1),
  );
}

function holderLines(
  holder: Holder,
  nest: readonly string[],
  target: Box,
  sources: readonly Box[],
  outer: readonly Holder[],
): Line[] {
  const joins = [...("on" in holder ? [holder] : []), ...holder.joins].flatMap((join) =>
    join.on.flatMap((pair, index): Line[] => {
      const [from, to] = pair.map((side) => endsOf(side, [holder, ...outer], sources)[0]);
      return from && to
        ? [{ kind: "join", from, to, alias: index === 0 ? aliasOf(join) : undefined }]
        : [];
    }),
  );
  const columns = columnsOf(holder).flatMap((column): Line[] => {
    if (isNested(column))
      return holderLines(column.nest, [...nest, column.name], target, sources, [holder]);
    const row = target.rows.findIndex(
      (one) => one.name === column.name && one.nest.join() === nest.join(),
    );
    return endsOf(column.value, [holder], sources).map((from) => ({
      kind: "column",
      from,
      to: { box: target.id, row },
    }));
  });
  return [...joins, ...columns];
}

function foreignKeyLines(
  project: Project,
  sources: readonly Box[],
  relations: readonly Relation[],
): Line[] {
  const ends = (table: string, column = "") =>
    sources
      .filter(({ name }) => isTable(project.sources[name]?.table, table))
      .map(({ id, rows }) => ({ box: id, row: rows.findIndex(({ name }) => name === column) }));
  return relations.flatMap(({ table, columns, parent, references }) =>
    ends(table, columns[0]).flatMap((from) =>
      ends(parent, references[0]).map((to): Line => ({ kind: "foreign-key", from, to })),
    ),
  );
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A line's SVG path and its middle. Lines between sources bow out to the left. */
export function pathOf(
  { from, to }: Line,
  boxes: ReadonlyMap<string, Box>,
): { path: string; middle: Point } {
  const sideways = boxes.get(to.box)?.kind === "source";
  const point = ({ box, row }: End, right: boolean): Point => {
    const { x = 0, y = 0, width = 0 } = boxes.get(box) ?? {};
    return {
      x: right ? x + width : x,
      y: y + (row < 0 ? SIZES.head / 2 : SIZES.head + (row + 0.5) * SIZES.row + 3),
    };
  };
  const [a, b] = [point(from, !sideways), point(to, false)];
  const bend = sideways ? -Math.min(64, 30 + Math.abs(a.y - b.y) / 3) : (b.x - a.x) / 2;
  const path = `M${a.x} ${a.y}C${a.x + bend} ${a.y} ${b.x + (sideways ? bend : -bend)} ${b.y} ${b.x} ${b.y}`;
  return { path, middle: { x: a.x + bend * (sideways ? 0.75 : 1), y: (a.y + b.y) / 2 } };
}
