import {
  type KeyboardEvent,
  type MouseEvent,
  type PointerEvent,
  useEffect,
  useId,
  useState,
} from "react";
import { useStore } from "zustand";
import { delimited } from "../../app/console/export";
import type { ResultColumn, ResultRow } from "../../app/console/results";
import { clipped, figure } from "../../app/words";
import { copyText } from "../clipboard";
import { useRowsInView } from "../parts/use-rows-in-view";
import { Value } from "../parts/values";
import { openDialog } from "../stores/view";
import { CellDialog } from "./dialogs";
import { type Rows, fetchMore } from "./rows";
import "./result-grid.css";

const ROW_HEIGHT = 24;
const FETCH_AHEAD = 40;
const LONGEST_SHOWN = 400;
const WIDTH = { character: 7.3, padding: 26, least: 56, most: 420 };

interface Cell {
  readonly row: number;
  readonly column: number;
}
const ORIGIN = { row: 0, column: 0 };

function widthOf({ name, type }: ResultColumn, index: number, rows: readonly ResultRow[]): number {
  const cells = rows.slice(0, 200).map((row) => (row[index] || "empty").length);
  const longest = Math.max(name.length + Math.min(type.length, 24) * 0.8 + 2, ...cells);
  return Math.min(WIDTH.most, Math.ceil(longest * WIDTH.character) + WIDTH.padding);
}

/** Draws only the rows in view, and fetches the next page as the last of them comes near. */
export function ResultGrid({ store }: { store: Rows }) {
  const { columns, rows, total, more, fetching, problem } = useStore(store);
  const [dragged, setDragged] = useState<Readonly<Record<number, number>>>({});
  const [[anchor, focus], setRange] = useState<readonly [Cell, Cell]>([ORIGIN, ORIGIN]);
  const id = useId();
  const { scroller, list } = useRowsInView(rows.length, ROW_HEIGHT, ROW_HEIGHT);
  const visible = list.getVirtualItems();
  const wantsMore =
    more && !fetching && !problem && (visible.at(-1)?.index ?? 0) + FETCH_AHEAD >= rows.length;
  useEffect(() => {
    if (wantsMore) void fetchMore(store);
  }, [wantsMore, more, store]);

  const gutter = figure(rows.length).length * WIDTH.character + WIDTH.padding;
  const widths = columns.map((column, index) => dragged[index] ?? widthOf(column, index, rows));
  const [top, bottom] = [Math.min(anchor.row, focus.row), Math.max(anchor.row, focus.row)];
  const [left, right] = [
    Math.min(anchor.column, focus.column),
    Math.max(anchor.column, focus.column),
  ];

  function moveTo(row: number, column: number, extend: boolean) {
    const within = (index: number, count: number) => Math.max(0, Math.min(index, count - 1));
    const cell = { row: within(row, rows.length), column: within(column, columns.length) };
    setRange([extend ? anchor : cell, cell]);
    list.scrollToIndex(cell.row);
    const { current: box } = scroller;
    const start = widths.slice(0, cell.column).reduce((sum, width) => sum + width, 0);
    const end = gutter + start + (widths[cell.column] ?? 0);
    box?.scrollTo({ left: Math.min(start, Math.max(box.scrollLeft, end - box.clientWidth)) });
  }

  function copy() {
    const chosen = rows.slice(top, bottom + 1).map((row) => row.slice(left, right + 1));
    if (top === bottom && left === right) return copyText(chosen[0]?.[0] ?? "");
    copyText(chosen.map((row) => delimited(columns.slice(left), row, "\t")).join("\n"));
  }

  function open({ row, column }: Cell) {
    const [head, cell] = [columns[column], rows[row]?.[column]];
    if (head && cell !== undefined) openDialog(<CellDialog column={head} cell={cell} />);
  }

  function onKeyDown(event: KeyboardEvent) {
    const { row, column } = focus;
    const page = Math.floor((scroller.current?.clientHeight ?? 0) / ROW_HEIGHT) - 1;
    const go = (toRow: number, toColumn: number) => () => moveTo(toRow, toColumn, event.shiftKey);
    const keys: Record<string, () => void> =
      event.ctrlKey || event.metaKey
        ? {
            Home: go(0, 0),
            End: go(Infinity, column),
            a: () => setRange([{ row: rows.length - 1, column: columns.length - 1 }, ORIGIN]),
            c: copy,
          }
        : {
            ArrowUp: go(row - 1, column),
            ArrowDown: go(row + 1, column),
            ArrowLeft: go(row, column - 1),
            ArrowRight: go(row, column + 1),
            PageUp: go(row - page, column),
            PageDown: go(row + page, column),
            Home: go(row, 0),
            End: go(row, Infinity),
            Enter: () => open(focus),
          };
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]?.();
  }

  function resize(event: PointerEvent<HTMLElement>, index: number) {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const from = event.currentTarget.parentElement?.getBoundingClientRect().left ?? 0;
    setDragged({ ...dragged, [index]: Math.max(WIDTH.least, event.clientX - from) });
  }

  const pointing = (cell: Cell) => ({
    onMouseDown: ({ shiftKey }: MouseEvent) => setRange([shiftKey ? anchor : cell, cell]),
    onMouseEnter: ({ buttons }: MouseEvent) =>
      buttons === 1 && document.activeElement === scroller.current && setRange([anchor, cell]),
    onDoubleClick: () => open(cell),
  });
  const tracks = {
    gridTemplateColumns: [gutter, ...widths].map((width) => `${width}px`).join(" "),
  };

  return (
    <div
      ref={scroller}
      className="result-grid"
      role="grid"
      aria-label="Rows"
      aria-multiselectable
      aria-rowcount={total === undefined && more ? -1 : (total ?? rows.length) + 1}
      aria-activedescendant={visible.some(({ index }) => index === focus.row) ? id : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div role="row" className="head" aria-rowindex={1} style={tracks}>
        <div role="columnheader" className="gutter">
          <span className="unseen">Row</span>
        </div>
        {columns.map(({ name, type, form }, index) => (
          <div key={index} role="columnheader" className={form} title={`${name} ${type}`}>
            {name} <small>{type}</small>
            <i
              onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
              onPointerMove={(event) => resize(event, index)}
            />
          </div>
        ))}
      </div>
      <div role="rowgroup" style={{ height: list.getTotalSize() }}>
        {visible.map(({ index: row }) => (
          <div
            key={row}
            role="row"
            className={row % 2 ? "band" : undefined}
            aria-rowindex={row + 2}
            style={{ ...tracks, top: row * ROW_HEIGHT }}
          >
            <div
              role="rowheader"
              className="gutter"
              onMouseDown={({ shiftKey }) =>
                setRange([
                  { row: shiftKey ? anchor.row : row, column: columns.length - 1 },
                  { row, column: 0 },
                ])
              }
            >
              {figure(row + 1)}
            </div>
            {columns.map(({ form }, column) => {
              const cell = rows[row]?.[column] ?? null;
              const isFocus = row === focus.row && column === focus.column;
              return (
                <div
                  key={column}
                  id={isFocus ? id : undefined}
                  role="gridcell"
                  className={form}
                  aria-selected={top <= row && row <= bottom && left <= column && column <= right}
                  {...pointing({ row, column })}
                >
                  <Value value={cell && clipped(cell, LONGEST_SHOWN).replace(/\r?\n/g, "↵")} />
                </div>
              );
            })}
          </div>
        ))}
      </div>
    </div>
  );
}
