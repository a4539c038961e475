import { type LaidColumn, type Layout, laidField } from "../../app/cql/layout";
import type { UserTypes } from "../../app/cql/parse-type";
import { certain } from "../../app/failure";
import { isNested } from "../../app/project/nests";
import type { Column, Nest, NestedColumn } from "../../app/project/schema";
import { Formulas, nothing, refuseAggregates } from "./formulas";
import type { Formula, PlannedNest, PlannedTable } from "./plan";

/** The table, or the elements of a nest, that some columns belong to. */
export interface Owner extends Pick<PlannedTable, "name" | "id" | "accept" | "duplicates"> {
  readonly layout: Layout;
  readonly formulas: Formulas;
  readonly types: UserTypes;
  /** The nested column whose elements these are, if any. */
  readonly path?: string;
}

/** Plans the value of each column, and the nests among them. `list` is their place in the owner. */
export async function planColumns(
  columns: readonly Column[],
  list: "columns" | "fields",
  owner: Owner,
): Promise<{ values: Formula[]; nests: PlannedNest[] }> {
  const values: Formula[] = [];
  const nests: PlannedNest[] = [];
  for (const [index, column] of columns.entries()) {
    const place = `${list}[${index}]`;
    if (isNested(column)) {
      values.push(nothing(`${owner.formulas.place}.${place}`));
      nests.push(await planNest(column, index, `${place}.nest`, owner));
    } else {
      values.push(await owner.formulas.of(column.value, `${place}.value`));
    }
  }
  return { values, nests };
}

async function planNest(
  { name, nest }: NestedColumn,
  index: number,
  within: string,
  parent: Owner,
): Promise<PlannedNest> {
  const { place, sources, parse } = parent.formulas;
  const formulas = new Formulas(nest, `${place}.${within}`, sources, parse);
  const path = parent.path ? `${parent.path}.${name}` : name;
  const shared = {
    name: parent.name,
    id: `${parent.id}_n${index}`,
    accept: parent.accept,
    duplicates: parent.duplicates && { keep: parent.duplicates.keep },
    layout: elementLayout(nest, parent.types),
  };

  const links = [];
  for (const [p, [near, far]] of nest.on.entries()) {
    links.push({
      near: await parent.formulas.of(near, `${within}.on[${p}][0]`),
      far: await formulas.of(far, `on[${p}][1]`),
    });
  }
  const joins = await formulas.joins();
  const where = await formulas.optional(nest.where, "where");
  const owner = { ...shared, formulas, types: parent.types, path };
  const { values, nests } = await planColumns(nest.fields, "fields", owner);
  if (nest.key) values.push(await formulas.of(nest.key.value, "key.value"));
  const order = [];
  for (const [o, by] of nest.orderBy.entries()) {
    const formula = await formulas.of(by.value, `orderBy[${o}].value`);
    order.push({ formula, descending: by.order === "desc" });
  }

  [
    ...links.map(({ far }) => far),
    where,
    ...values,
    ...order.map(({ formula }) => formula),
    ...nearSides(nests),
  ].forEach(refuseAggregates);
  const { inputs } = formulas;
  const elements = { ...shared, inputs, joins, where, values, nests, grouped: false };
  const column = certain(parent.layout.columns[index], name);
  return { column, collection: certain(column.collection, name), path, links, order, elements };
}

/** The parent's side of every pair that ties a nest to it. */
export function nearSides(nests: readonly PlannedNest[]): Formula[] {
  return nests.flatMap(({ links }) => links.map(({ near }) => near));
}

/** The fields of an element, and after them the key if it is a map's. */
function elementLayout({ fields, key: mapKey }: Nest, types: UserTypes): Layout {
  const cells = fields.map((field, index): LaidColumn => {
    return { ...laidField(field, types), role: "regular", descending: false, index };
  });
  const key = (mapKey ? [mapKey] : []).map((part): LaidColumn => {
    const field = laidField({ name: "map key", ...part });
    return { ...field, role: "clustering", descending: false, index: cells.length };
  });
  return { columns: [...cells, ...key], partition: [], clustering: key, key, cells };
}
