import {
  Background,
  Controls,
  ReactFlow,
  ViewportPortal,
  useReactFlow,
  useViewportStore,
} from "@xyflow/react";
import { useEffect, useEffectEvent } from "react";
import {
  type Box,
  type Diagram,
  type End,
  diagramOf,
  pathOf,
  sourceId,
  targetId,
} from "../../app/model/diagram";
import { allInputsOf } from "../../app/model/place";
import type { Project } from "../../app/project/schema";
import { figure } from "../../app/words";
import { relationsAmong, useSources } from "../stores/catalog";
import { usePreview } from "../stores/preview";
import { useProject, useProjectStore } from "../stores/project";
import { useView } from "../stores/view";
import { type BoxNode, BoxView } from "./box-node";
import "@xyflow/react/dist/base.css";
import "./canvas.css";

const NODE_TYPES = { box: BoxView };
/** Room on the left for the lines between sources and their labels. */
const MARGIN = { left: 100, other: 14 };
const SMALLEST_FIT = 0.62;

const sameEnd = (a: End, b: End) => a.box === b.box && a.row === b.row;

/** The selected end, and all that it maps to or from. */
function litEnds({ lines }: Diagram, project: Project, lit: End | undefined): End[] {
  if (!lit) return [];
  const users = Object.entries(project.tables).filter(
    ([, table]) =>
      lit.row < 0 && allInputsOf(table).some(({ source }) => sourceId(source) === lit.box),
  );
  const mapped = lines.flatMap(({ kind, from, to }) =>
    kind === "column" && (sameEnd(from, lit) || sameEnd(to, lit)) ? [from, to] : [],
  );
  return [lit, ...mapped, ...users.map(([name]) => ({ box: targetId(name), row: -1 }))];
}

export function Canvas({ table }: { table: string | undefined }) {
  const project = useProject();
  const connected = useProjectStore((state) => state.connected);
  const { descriptions, problems } = useSources();
  const diagram = diagramOf(project, descriptions, relationsAmong(project, descriptions), table);
  const lit = litEnds(
    diagram,
    project,
    useView((view) => view.lit),
  );
  const focused = table === undefined ? undefined : project.tables[table];
  const used = focused ? allInputsOf(focused).map(({ source }) => source) : [];

  const nodes = diagram.boxes.map((box): BoxNode => {
    const { id, x, y, width, height, kind, name } = box;
    const data = {
      box,
      selected: kind === "target" && name === table,
      idle: kind === "source" && !used.includes(name),
      lit: lit.filter((end) => end.box === id).map((end) => end.row),
      note: problems.get(name)?.message ?? (connected ? "Reading its columns…" : "Not connected"),
    };
    return {
      id,
      type: "box",
      position: { x, y },
      width,
      height,
      data,
      handles: [],
      style: { pointerEvents: "all" },
    };
  });

  return (
    <ReactFlow
      nodes={nodes}
      nodeTypes={NODE_TYPES}
      nodesDraggable={false}
      nodesFocusable={false}
      elementsSelectable={false}
      onlyRenderVisibleElements
      panOnScroll
      zoomOnDoubleClick={false}
      minZoom={0.1}
      maxZoom={1.5}
      proOptions={{ hideAttribution: true }}
      onPaneClick={() => useView.setState({ lit: undefined })}
    >
      <Background gap={18} />
      <Controls showInteractive={false} position="bottom-right" orientation="horizontal" />
      <Lines diagram={diagram} lit={lit} />
      <Follow
        boxes={diagram.boxes.filter(({ kind, name }) => kind === "source" || name === table)}
      />
    </ReactFlow>
  );
}

function Lines({ diagram, lit }: { diagram: Diagram; lit: readonly End[] }) {
  const joins = usePreview((preview) => preview.result?.table.joins);
  const boxes = new Map(diagram.boxes.map((box) => [box.id, box]));
  const drawn = diagram.lines.map((line) => ({ ...line, ...pathOf(line, boxes) }));
  const isLit = (end: End) => lit.some((one) => sameEnd(one, end));
  return (
    <ViewportPortal>
      <svg className="lines" aria-hidden>
        {drawn.map(({ kind, from, to, path }, index) => (
          <path key={index} className={kind} data-lit={isLit(from) && isLit(to)} d={path} />
        ))}
      </svg>
      {drawn.map(({ alias, middle }) => {
        const join = alias === undefined ? undefined : joins?.[alias];
        return (
          join && (
            <span
              key={alias}
              className={`badge match ${join.matched < join.offered ? "warn" : "good"}`}
              style={{ left: middle.x, top: middle.y }}
            >
              {figure(join.matched)} of {figure(join.offered)}
            </span>
          )
        );
      })}
    </ViewportPortal>
  );
}

/** Brings the selected table and the sources into view whenever they move or the canvas is resized. */
function Follow({ boxes }: { boxes: readonly Box[] }) {
  const { setViewport } = useReactFlow();
  const width = useViewportStore((flow) => flow.width);
  const height = useViewportStore((flow) => flow.height);
  const top = Math.min(...boxes.map((box) => box.y));
  const bottom = Math.max(...boxes.map((box) => box.y + box.height));
  const right = Math.max(...boxes.map((box) => box.x + box.width));
  const fit = useEffectEvent(() => {
    if (boxes.length === 0 || width === 0) return;
    const across = (width - MARGIN.other) / (right + MARGIN.left);
    const zoom = Math.min(
      1,
      across,
      Math.max(SMALLEST_FIT, (height - 2 * MARGIN.other) / (bottom - top)),
    );
    const x = (width - (right - MARGIN.left) * zoom) / 2;
    void setViewport({ x, y: MARGIN.other - top * zoom, zoom });
  });
  useEffect(() => fit(), [top, bottom, right, width, height]);
  return null;
}
