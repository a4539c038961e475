import type { Node, NodeProps } from "@xyflow/react";
import { Database, Settings2, Table2, X } from "lucide-react";
import { memo } from "react";
import type { Box, DiagramRow } from "../../app/model/diagram";
import type { Place } from "../../app/model/place";
import { IconButton } from "../parts/fields";
import { currentProject, edit } from "../stores/project";
import { showSource } from "../stores/tree";
import { select, selectTable, useView } from "../stores/view";
import { type Cargo, draggable, useDrop } from "./dragging";
import { addColumnFrom, dropSource, joinColumns } from "./gestures";

export type BoxNode = Node<{
  readonly box: Box;
  readonly selected: boolean;
  /** Whether the selected table does without this source. */
  readonly idle: boolean;
  /** The rows that are lit, with -1 for the head. */
  readonly lit: readonly number[];
  /** What to say in place of columns that are not known. */
  readonly note?: string;
}>;

function dropOnTarget(place: Place, cargo: Cargo) {
  if (cargo.kind === "source-column") return () => addColumnFrom(place, cargo);
  return cargo.kind === "source" && (() => dropSource(place, cargo.source));
}

export const BoxView = memo(function BoxView({
  data: { box, selected, idle, lit, note },
}: NodeProps<BoxNode>) {
  const { kind, name, rows } = box;
  const drop = useDrop(
    (cargo) => kind === "target" && dropOnTarget({ table: name, nest: [] }, cargo),
  );
  const source = kind === "source" ? currentProject().sources[name] : undefined;
  const Icon = source ? Database : Table2;
  const choose = () =>
    source ? useView.setState({ lit: { box: box.id, row: -1 } }) : selectTable(name);
  return (
    <section
      className={`box ${kind} nopan`}
      aria-label={`${source ? "Source" : "Table"} ${name}`}
      data-selected={selected}
      data-idle={idle}
      data-lit={lit.includes(-1)}
      {...drop}
    >
      <header
        title={source?.table ?? source?.path ?? name}
        onClick={choose}
        {...(source && draggable({ kind: "source", source }))}
      >
        <Icon /> <strong className="cut">{name}</strong>
        {source && (
          <IconButton
            label={`Rows and settings of ${name}`}
            Icon={Settings2}
            onClick={() => showSource(name, source)}
          />
        )}
        {source && idle && (
          <IconButton
            label={`Remove the source ${name}`}
            Icon={X}
            onClick={() => edit({ kind: "removeSource", name })}
          />
        )}
      </header>
      {rows.length === 0 && (
        <p className="row muted" title={note}>
          <span className="cut">{note}</span>
        </p>
      )}
      {rows.map((row, index) => (
        <Row key={index} box={box} row={row} index={index} lit={lit.includes(index)} />
      ))}
    </section>
  );
});

function Row({ box, row, index, lit }: { box: Box; row: DiagramRow; index: number; lit: boolean }) {
  const place = { table: box.name, nest: row.nest };
  const own = { source: box.name, column: row.name };
  const isSource = box.kind === "source";
  const drop = useDrop((cargo) => {
    if (isSource) {
      const other =
        cargo.kind === "source-column" &&
        (cargo.source !== own.source || cargo.column !== own.column);
      return other && (() => joinColumns(cargo, own));
    }
    const nest = row.nested ? [...row.nest, row.name] : row.nest;
    return nest.length > 0 && dropOnTarget({ table: box.name, nest }, cargo);
  });
  const cargo: Cargo = isSource
    ? { kind: "source-column", ...own }
    : { kind: "column", table: box.name, column: row.nest[0] ?? row.name };

  function choose() {
    if (!isSource) select(place, row.name);
    useView.setState({ lit: { box: box.id, row: index } });
  }
  return (
    <p
      className="row"
      data-lit={lit}
      title={`${row.name}: ${row.type}`}
      onClick={choose}
      {...draggable(cargo)}
      {...drop}
    >
      <span className="mark" style={{ marginRight: row.nest.length * 12 }}>
        {row.mark}
      </span>
      <span className="cut name">{row.name}</span>
      <span className="cut muted">{row.type}</span>
    </p>
  );
}
