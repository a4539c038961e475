import { Braces } from "lucide-react";
import { fieldColumns } from "../../../app/model/json-fields";
import { type Holder, type Place, columnsOf, inputsOf } from "../../../app/model/place";
import { means, plainReference } from "../../../app/model/references";
import type { ScalarColumn } from "../../../app/project/schema";
import { plural } from "../../../app/words";
import { Menu } from "../../parts/menu";
import { useSources } from "../../stores/catalog";
import { edit } from "../../stores/project";

interface Props {
  readonly place: Place;
  readonly holder: Holder;
  readonly column: ScalarColumn;
}

/** Offers the fields found in a column's JSON as columns beside it. */
export function JsonFields({ place, holder, column }: Props) {
  const { descriptions } = useSources();
  const reference = plainReference(column.value);
  const fields = inputsOf(holder).flatMap(({ alias, source }) => {
    const { columns = [] } = descriptions.get(source) ?? {};
    const meant =
      reference &&
      means(
        reference,
        alias,
        columns.map(({ name }) => name),
      );
    return columns.find(({ name }) => name === meant)?.fields ?? [];
  });
  const present = columnsOf(holder);
  const offered = fieldColumns(
    column.value,
    fields,
    present.map(({ name }) => name),
  )
    .map((made, index) => ({ made, path: fields[index]?.path.join(".") }))
    .filter(({ made }) => !present.some((one) => "value" in one && one.value === made.value));
  if (offered.length === 0) return null;

  const add = (chosen: typeof offered) => () =>
    edit(...chosen.map(({ made }) => ({ kind: "addColumn" as const, place, column: made })));
  const items = () => [
    ...(offered.length > 1
      ? [{ label: `Add all ${plural(offered.length, "field")}`, act: add(offered) }]
      : []),
    ...offered.map((one) => ({
      group: "Add one",
      label: `${one.path} (${one.made.type})`,
      act: add([one]),
    })),
  ];
  return (
    <Menu items={items}>
      <button className="button small">
        <Braces /> Open JSON
      </button>
    </Menu>
  );
}
