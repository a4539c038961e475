import { Plus } from "lucide-react";
import { layoutOf } from "../../../app/cql/layout";
import { markOf } from "../../../app/model/diagram";
import { freeName } from "../../../app/model/naming";
import { type Holder, type Place, columnsOf, inputsOf, isNest } from "../../../app/model/place";
import { DEEPEST_NESTING, isNested } from "../../../app/project/nests";
import type { ScalarColumn } from "../../../app/project/schema";
import { IconButton } from "../../parts/fields";
import { Menu, type MenuItem } from "../../parts/menu";
import { useSources } from "../../stores/catalog";
import { edit, useProject } from "../../stores/project";
import { select, useView } from "../../stores/view";
import { draggable } from "../dragging";
import { addColumnFrom, nestSource } from "../gestures";
import { ColumnEditor } from "./column-editor";
import { Section } from "./section";

export function ColumnList({ place, holder }: { place: Place; holder: Holder }) {
  const { sources } = useProject();
  const { descriptions } = useSources();
  const open = useView((view) => view.column);
  const columns = columnsOf(holder);
  const marks = isNest(holder) ? [] : layoutOf(holder).columns.map(markOf);

  function items(): MenuItem[] {
    const inputs = inputsOf(holder);
    const others = Object.keys(sources).filter(
      (name) => !inputs.some(({ source }) => source === name),
    );
    const computed = (label: string, column: ScalarColumn): MenuItem => {
      const name = freeName(
        column.name,
        columns.map((one) => one.name),
      );
      return {
        group: "Computed",
        label,
        act: () =>
          edit({ kind: "addColumn", place, column: { ...column, name } }) && select(place, name),
      };
    };
    return [
      computed("An expression", { name: "computed", type: "text", value: "''" }),
      ...(isNest(holder)
        ? []
        : [computed("A count of rows", { name: "row_count", type: "bigint", value: "count(*)" })]),
      ...[...inputs, ...others.map((source) => ({ source, alias: undefined }))].flatMap(
        ({ source, alias }) =>
          (descriptions.get(source)?.columns ?? [])
            .filter(({ cqlType }) => cqlType)
            .map(({ name: column }) => ({
              group: alias ? `From ${alias}` : `From ${source}, by a join`,
              label: column,
              act: () => addColumnFrom(place, { source, column, alias }),
            })),
      ),
      ...(place.nest.length < DEEPEST_NESTING ? Object.entries(sources) : []).map(
        ([name, source]) => ({
          group: "Nested",
          label: `Rows of ${name}`,
          act: () => nestSource(place, source),
        }),
      ),
    ];
  }

  return (
    <Section
      title={isNest(holder) ? "Fields" : "Columns"}
      tools={
        <Menu items={items}>
          <IconButton label={isNest(holder) ? "Add a field" : "Add a column"} Icon={Plus} />
        </Menu>
      }
    >
      <div className="columns">
        {columns.map((column, index) => (
          <div key={index} data-open={column.name === open}>
            <button
              className="item"
              aria-expanded={column.name === open}
              onClick={() => select(place, column.name === open ? undefined : column.name)}
              {...(!isNest(holder) &&
                draggable({ kind: "column", table: place.table, column: column.name }))}
            >
              <span className="mark" aria-hidden>
                {marks[index]}
              </span>
              <span className="cut">{column.name}</span>{" "}
              <span className="muted cut">
                {isNested(column) ? column.nest.collection : column.type}
              </span>
            </button>
            {column.name === open && <ColumnEditor place={place} holder={holder} column={column} />}
          </div>
        ))}
      </div>
    </Section>
  );
}
