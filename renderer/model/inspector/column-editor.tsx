import { ArrowDown, ArrowUp, Sigma, Trash2 } from "lucide-react";
import { useEffect, useRef } from "react";
import { type Holder, type Place, inside, isNest, keyNamesOf } from "../../../app/model/place";
import { recipesFor } from "../../../app/model/recipes";
import type { Column, ScalarColumn } from "../../../app/project/schema";
import { Check, IconButton, Text } from "../../parts/fields";
import { Menu } from "../../parts/menu";
import { usePreview } from "../../stores/preview";
import { edit } from "../../stores/project";
import { select } from "../../stores/view";
import { JsonFields } from "./json-fields";
import { TypeInFull, TypeSelect } from "./type-field";

interface Props<Kind = Column> {
  readonly place: Place;
  readonly holder: Holder;
  readonly column: Kind;
}

export function ColumnEditor({ place, holder, column }: Props) {
  const { name } = column;
  const put = (changed: Column) =>
    edit({ kind: "putColumn", place, name, column: changed }) && select(place, changed.name);
  const mayBeStatic =
    !isNest(holder) && holder.clustering.length > 0 && !keyNamesOf(holder).includes(name);
  const better = usePreview(({ table, result }) =>
    table === holder ? result?.betterTypes.find((one) => one.column === name) : undefined,
  );
  const editor = useRef<HTMLDivElement>(null);
  useEffect(() => void editor.current?.parentElement?.scrollIntoView({ block: "nearest" }), []);

  return (
    <div className="column-editor" ref={editor}>
      <div className="fields">
        <Text label="Name" value={name} onCommit={(to) => put({ ...column, name: to })} />
        {"value" in column && (
          <TypeSelect type={column.type} onChange={(type) => put({ ...column, type })} />
        )}
      </div>
      {"value" in column && (
        <TypeInFull type={column.type} onChange={(type) => put({ ...column, type })} />
      )}
      {"value" in column && (
        <Text
          code
          label="Value"
          value={column.value}
          onCommit={(value) => put({ ...column, value })}
        />
      )}
      {"value" in column && better && (
        <div className="buttons">
          <button
            className="button small primary"
            onClick={() => put({ ...column, type: better.type })}
          >
            Store as {better.type}, not as text
          </button>
        </div>
      )}
      {mayBeStatic && (
        <Check
          label="Static: one value for each partition"
          checked={column.static}
          onChange={(checked) => put({ ...column, static: checked })}
        />
      )}
      <div className="buttons">
        {"value" in column && <JsonFields place={place} holder={holder} column={column} />}
        {"value" in column ? (
          <Recipes place={place} holder={holder} column={column} />
        ) : (
          <button className="button small" onClick={() => select(inside(place, name))}>
            Edit the {column.nest.collection}
          </button>
        )}
        <IconButton
          label="Move up"
          Icon={ArrowUp}
          onClick={() => edit({ kind: "moveColumn", place, name, by: -1 })}
        />
        <IconButton
          label="Move down"
          Icon={ArrowDown}
          onClick={() => edit({ kind: "moveColumn", place, name, by: 1 })}
        />
        <IconButton
          label={`Remove ${name}`}
          Icon={Trash2}
          onClick={() => edit({ kind: "removeColumn", place, name })}
        />
      </div>
    </div>
  );
}

function Recipes({ place, holder, column }: Props<ScalarColumn>) {
  if (recipesFor(column).length === 0) return null;
  function items() {
    return recipesFor(column)
      .filter(({ group }) => group !== "Aggregate" || !isNest(holder))
      .map(({ group, label, value, type }) => ({
        group,
        label,
        act: () =>
          edit({ kind: "putColumn", place, name: column.name, column: { ...column, value, type } }),
      }));
  }
  return (
    <Menu items={items}>
      <button className="button small">
        <Sigma /> Compute
      </button>
    </Menu>
  );
}
