import { ArrowDown, ArrowUp, Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import type { KeyPart } from "../../../app/edits/edit";
import type { Table } from "../../../app/project/schema";
import { IconButton } from "../../parts/fields";
import { Menu } from "../../parts/menu";
import { edit } from "../../stores/project";
import { draggable, useDrop } from "../dragging";
import { addColumnFrom } from "../gestures";

interface Props {
  readonly name: string;
  readonly table: Table;
}

export function KeyEditor({ name, table }: Props) {
  return (
    <div className="key-editor">
      <KeyZone name={name} table={table} part="partition" title="Partition key">
        {table.partitionKey.map((column) => (
          <Chip key={column} table={name} column={column} part="partition" />
        ))}
      </KeyZone>
      <KeyZone name={name} table={table} part="clustering" title="Clustering">
        {table.clustering.length === 0 && (
          <span className="caption">Drop columns here to order the rows</span>
        )}
        {table.clustering.map(({ column, order }) => (
          <Chip key={column} table={name} column={column} part="clustering">
            <IconButton
              label={`${column} is ${order === "asc" ? "ascending" : "descending"}. Reverse it`}
              Icon={order === "asc" ? ArrowUp : ArrowDown}
              onClick={() =>
                edit({
                  kind: "putInKey",
                  table: name,
                  column,
                  part: "clustering",
                  order: order === "asc" ? "desc" : "asc",
                })
              }
            />
          </Chip>
        ))}
      </KeyZone>
    </div>
  );
}

function KeyZone({
  name,
  table,
  part,
  title,
  children,
}: Props & { part: KeyPart; title: string; children: ReactNode }) {
  const put = (column: string) => edit({ kind: "putInKey", table: name, column, part });
  const drop = useDrop((cargo) => {
    if (cargo.kind === "source-column")
      return () => addColumnFrom({ table: name, nest: [] }, cargo, part);
    return cargo.kind === "column" && cargo.table === name && (() => put(cargo.column));
  });
  // A column that is there already moves to the end, which is how the keyboard orders a key.
  const items = () =>
    table.columns
      .filter((column) => "value" in column)
      .map((column) => ({ label: column.name, act: () => put(column.name) }));
  return (
    <div role="group" aria-label={title}>
      <p className="caption">{title}</p>
      <div className="chips" {...drop}>
        {children}
        <Menu items={items}>
          <IconButton label={`Add to the ${title.toLowerCase()}`} Icon={Plus} />
        </Menu>
      </div>
    </div>
  );
}

function Chip({
  table,
  column,
  part,
  children,
}: {
  table: string;
  column: string;
  part: KeyPart;
  children?: ReactNode;
}) {
  // Only a chip is put before another. A new column goes to the end, wherever it is dropped.
  const drop = useDrop(
    (cargo) =>
      cargo.kind === "column" &&
      cargo.inKey &&
      (() => edit({ kind: "putInKey", table, column: cargo.column, part, before: column })),
  );
  return (
    <span
      className="chip"
      title={column}
      {...draggable({ kind: "column", table, column, inKey: true })}
      {...drop}
    >
      <span className="cut">{column}</span>
      {children}
      <IconButton
        label={`Take ${column} out of the key`}
        Icon={X}
        onClick={() => edit({ kind: "takeFromKey", table, column })}
      />
    </span>
  );
}
