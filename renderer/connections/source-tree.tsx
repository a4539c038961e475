import {
  ChevronDown,
  ChevronRight,
  Database,
  Eye,
  FileText,
  Folder,
  LoaderCircle,
  Plus,
  RotateCw,
  Table2,
} from "lucide-react";
import { type KeyboardEvent, useState } from "react";
import type { Source } from "../../app/project/schema";
import { perform } from "../commands";
import { draggable } from "../model/dragging";
import { IconButton, SearchBox } from "../parts/fields";
import { ProblemBanner, unplaced } from "../parts/problem-banner";
import { useRowsInView } from "../parts/use-rows-in-view";
import { useProject } from "../stores/project";
import { choose, setOpen, useTree } from "../stores/tree";
import { KINDS } from "./kinds";
import { type TreeRow, useTreeRows } from "./tree-rows";
import "./connections.css";

const ROW_HEIGHT = 26;
const ICONS = { connection: Database, folder: Folder, table: Table2, view: Eye, file: FileText };

/** Every connection with its schemas, tables, folders and files. `onOpen` is Enter or a double click. */
export function SourceTree({ onOpen }: { onOpen?(source: Source): void }) {
  const { connections } = useProject();
  const [search, setSearch] = useState("");
  const rows = useTreeRows(search);
  const chosen = useTree((tree) => tree.chosen);
  const at = rows.findIndex(({ id }) => id === chosen?.id);
  const { scroller, list } = useRowsInView(rows.length, ROW_HEIGHT);
  const problem = rows.find((row) => row.contents?.problem)?.contents?.problem;

  const pick = ({ id, connection, source }: TreeRow) => choose({ id, connection, source });
  const activate = (row: TreeRow) =>
    row.open === undefined ? row.source && onOpen?.(row.source) : setOpen(row.id, !row.open);

  function moveTo(index: number) {
    const row = rows[index];
    if (!row) return;
    pick(row);
    list.scrollToIndex(index);
  }

  function onKeyDown(event: KeyboardEvent) {
    const row = rows[at];
    const keys: Record<string, () => unknown> = {
      ArrowDown: () => moveTo(at + 1),
      ArrowUp: () => moveTo(at - 1),
      Home: () => moveTo(0),
      End: () => moveTo(rows.length - 1),
      ArrowRight: () => row?.open === false && setOpen(row.id, true),
      ArrowLeft: () =>
        row?.open
          ? setOpen(row.id, false)
          : moveTo(rows.findLastIndex(({ level }, i) => i < at && level < (row?.level ?? 0))),
      Enter: () => row && activate(row),
    };
    if (event.ctrlKey || event.metaKey || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]?.();
  }

  const visible = list.getVirtualItems();
  return (
    <section className="pane source-tree" aria-label="Sources">
      <div className="pane-head">
        <h2>Sources</h2>
        <IconButton
          label="Read the sources again"
          Icon={RotateCw}
          onClick={() => perform("resample")}
        />
        <IconButton label="Add a connection" Icon={Plus} onClick={() => perform("addConnection")} />
      </div>
      <SearchBox label="Search the open folders" value={search} onChange={setSearch} />
      <div
        className="rows"
        ref={scroller}
        role="tree"
        aria-label="Sources"
        tabIndex={0}
        aria-activedescendant={visible.some(({ index }) => index === at) ? `tree-${at}` : undefined}
        onKeyDown={onKeyDown}
      >
        <div role="none" style={{ height: list.getTotalSize() }}>
          {visible.map(({ index, start }) => {
            const row = rows[index];
            if (!row) return null;
            const Icon =
              row.contents && !row.contents.value && !row.contents.problem
                ? LoaderCircle
                : ICONS[row.kind];
            const Chevron = row.open ? ChevronDown : ChevronRight;
            const kind = row.kind === "connection" && connections[row.connection]?.kind;
            return (
              <div
                key={row.id}
                id={`tree-${index}`}
                className="item"
                role="treeitem"
                aria-level={row.level}
                aria-expanded={row.open}
                aria-selected={index === at}
                title={row.name}
                style={{ top: start, paddingLeft: row.level * 12 - 8 }}
                onClick={() => {
                  pick(row);
                  if (row.open !== undefined) activate(row);
                }}
                onDoubleClick={() => row.open === undefined && activate(row)}
                {...(row.source && draggable({ kind: "source", source: row.source }))}
              >
                <Chevron visibility={row.open === undefined ? "hidden" : undefined} />
                <Icon className={Icon === LoaderCircle ? "spinning" : undefined} />
                <span className="cut">{row.name}</span>
                {kind && <span className="muted cut">{KINDS[kind].label}</span>}
                {row.contents?.value?.length === 0 && <span className="muted">empty</span>}
              </div>
            );
          })}
        </div>
      </div>
      {problem && <ProblemBanner problem={unplaced(problem)} />}
    </section>
  );
}
