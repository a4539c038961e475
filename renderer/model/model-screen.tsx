import { Download, Plus, Table2, Workflow } from "lucide-react";
import { useEffect } from "react";
import { Panel, PanelGroup, PanelResizeHandle } from "react-resizable-panels";
import { type Place, findHolder } from "../../app/model/place";
import type { Project } from "../../app/project/schema";
import { perform } from "../commands";
import { SourceTree } from "../connections/source-tree";
import { Empty } from "../parts/empty";
import { IconButton } from "../parts/fields";
import { Menu } from "../parts/menu";
import { useLivePreview } from "../stores/preview";
import { useProject } from "../stores/project";
import { useTree } from "../stores/tree";
import { openDialog, selectTable, useView } from "../stores/view";
import { Canvas } from "./canvas";
import { useDragging, useDrop } from "./dragging";
import { ExistingTableDialog } from "./existing-table-dialog";
import { addSource, addTableFrom, nestSource } from "./gestures";
import { Inspector } from "./inspector/inspector";
import { Results } from "./results";
import "./model.css";

/** The selection, or the nearest thing to it if an undo has taken it away. */
function standing(project: Project, place: Place | undefined): Place | undefined {
  const table = place?.table ?? "";
  const last = { table: Object.keys(project.tables).at(-1) ?? "", nest: [] };
  return [place, { table, nest: [] }, last].find((one) => one && findHolder(project, one));
}

export function ModelScreen() {
  const project = useProject();
  const chosen = useView((view) => view.place);
  const place = standing(project, chosen);
  useLivePreview(project, place?.table);
  useEffect(() => {
    if (place !== chosen) useView.setState({ place });
  }, [place, chosen]);

  return (
    <PanelGroup direction="horizontal" autoSaveId="model">
      <Panel className="pane" defaultSize={19} minSize={12}>
        <Tables selected={place?.table} />
        <SourceTree onOpen={addTableFrom} />
        <SourceActions place={place} />
      </Panel>
      <PanelResizeHandle className="divider" aria-label="Width of the sources" />
      <Panel minSize={30}>
        <PanelGroup direction="vertical" autoSaveId="model-results">
          <Panel className="pane" minSize={20}>
            <Board table={place?.table} />
          </Panel>
          <PanelResizeHandle className="divider" aria-label="Height of the preview" />
          <Panel className="pane results" defaultSize={38} minSize={8}>
            {place ? (
              <Results name={place.table} />
            ) : (
              <Empty title="No table yet">
                Its real rows, its losses and its CQL will be shown here.
              </Empty>
            )}
          </Panel>
        </PanelGroup>
      </Panel>
      <PanelResizeHandle className="divider" aria-label="Width of the inspector" />
      <Panel className="pane inspector" defaultSize={25} minSize={18}>
        {place ? (
          <Inspector place={place} />
        ) : (
          <Empty title="Nothing selected">Keys, columns and joins are set here.</Empty>
        )}
      </Panel>
    </PanelGroup>
  );
}

function Tables({ selected }: { selected: string | undefined }) {
  const { tables, sources } = useProject();
  const items = () => [
    ...Object.entries(sources).map(([name, source]) => ({
      group: "New table from",
      label: name,
      act: () => addTableFrom(source),
    })),
    {
      group: "Already in Cassandra",
      label: "Map onto an existing table…",
      act: () => openDialog(<ExistingTableDialog />),
    },
  ];
  const exports = () => [
    { label: "Save as SVG", act: () => perform("exportSvg") },
    { label: "Save as PNG", act: () => perform("exportPng") },
  ];
  return (
    <nav className="pane tables" aria-label="Tables">
      <div className="pane-head">
        <h2>Tables</h2>
        <Menu items={exports}>
          <IconButton label="Save the diagram" Icon={Download} />
        </Menu>
        <Menu items={items}>
          <IconButton label="Add a table" Icon={Plus} />
        </Menu>
      </div>
      <div>
        {Object.keys(tables).map((name) => (
          <button
            key={name}
            className="item"
            title={name}
            aria-current={name === selected}
            onClick={() => selectTable(name)}
          >
            <Table2 /> <span className="cut">{name}</span>
          </button>
        ))}
      </div>
    </nav>
  );
}

/** What dragging from the tree does, as buttons. */
function SourceActions({ place }: { place: Place | undefined }) {
  const source = useTree((tree) => tree.chosen?.source);
  if (!source) return null;
  return (
    <div className="buttons source-actions">
      <button className="button small" onClick={() => addTableFrom(source)}>
        New table
      </button>
      <button className="button small" onClick={() => addSource(source)}>
        Add source
      </button>
      <button
        className="button small"
        disabled={!place}
        onClick={() => place && nestSource(place, source)}
      >
        Nest
      </button>
    </div>
  );
}

function Board({ table }: { table: string | undefined }) {
  const { sources, connections } = useProject();
  const dragsSource = useDragging((state) => state.cargo?.kind === "source");
  const asTable = useDrop((cargo) => cargo.kind === "source" && (() => addTableFrom(cargo.source)));
  const asSource = useDrop((cargo) => cargo.kind === "source" && (() => addSource(cargo.source)));
  return (
    <section className="pane board" aria-label="Canvas" {...asTable}>
      {Object.keys(sources).length > 0 ? (
        <Canvas table={table} />
      ) : Object.keys(connections).length > 1 ? (
        <Empty title="Drag a table or a file here" Icon={Workflow}>
          It becomes a Cassandra table, which you can then key and join for your query.
        </Empty>
      ) : (
        <Empty title="Start with your data" Icon={Workflow}>
          Connect to Oracle, HDFS, Azure Blob, HBase, Cassandra or a folder of files.
          <button className="button primary" onClick={() => perform("addConnection")}>
            <Plus /> Connect to a source…
          </button>
        </Empty>
      )}
      <div className="source-drop" hidden={!dragsSource} {...asSource}>
        Only add as a source
      </div>
    </section>
  );
}
