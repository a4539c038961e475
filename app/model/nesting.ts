import type { Description } from "../design";
import { Failure } from "../failure";
import { DEEPEST_NESTING } from "../project/nests";
import type { Join, NestedColumn, Project } from "../project/schema";
import { columnNames, copiesOf } from "./mapping";
import { freeName, singular, snakeCase, typeNameOf } from "./naming";
import { NewTypes } from "./new-types";
import { type Place, columnsOf, holderAt } from "./place";
import { means, plainReference, referenceText } from "./references";

/** A child's rows as a list of a user type, without the columns that only point at the parent. */
export function nestedColumn(
  project: Project,
  place: Place,
  child: Pick<Join, "source" | "as" | "on">,
  description: Description,
  types = new NewTypes(project),
): NestedColumn {
  if (place.nest.length >= DEEPEST_NESTING)
    throw new Failure("usage", "Rows can be nested two levels deep, and no further.");
  const alias = child.as ?? child.source;
  const names = columnNames(description);
  const linking = child.on.flatMap(([, side]) => {
    const reference = plainReference(side);
    return (reference && means(reference, alias, names)) ?? [];
  });
  const rest = copiesOf(alias, description, linking, types);
  const fields = rest.size > 0 ? rest : copiesOf(alias, description, [], types);
  const order = (description.primaryKey?.columns ?? []).filter((name) => rest.has(name));
  const name = snakeCase(child.source);
  return {
    name: freeName(
      name,
      columnsOf(holderAt(project, place)).map((column) => column.name),
    ),
    nest: {
      source: child.source,
      as: child.as,
      on: child.on,
      joins: [],
      collection: "list",
      frozen: true,
      typeName: freeName(typeNameOf(singular(name)), types.names),
      fields: [...fields.values()],
      orderBy: order.map((column) => ({
        value: referenceText(alias, column, names),
        order: "asc",
      })),
    },
  };
}
