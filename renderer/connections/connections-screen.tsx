import { Database, Pencil, Plus, Trash2 } from "lucide-react";
import { Panel, PanelGroup, PanelResizeHandle } from "react-resizable-panels";
import { nameOfLocator } from "../../app/model/naming";
import { addressOf, loginOf } from "../../app/project/connections";
import type { Connection } from "../../app/project/schema";
import { perform } from "../commands";
import { Empty } from "../parts/empty";
import { edit, useProject, useProjectStore } from "../stores/project";
import { choose, useTree } from "../stores/tree";
import { openDialog } from "../stores/view";
import { ConnectionDialog } from "./connection-dialog";
import { KINDS } from "./kinds";
import { SelectDialog } from "./select-dialog";
import { SourceDetail } from "./source-detail";
import { SourceTree } from "./source-tree";

export function ConnectionsScreen() {
  const { connections } = useProject();
  const chosen = useTree((tree) => tree.chosen);
  const connection = chosen && connections[chosen.connection];
  return (
    <PanelGroup direction="horizontal" autoSaveId="connections">
      <Panel className="pane" defaultSize={24} minSize={14}>
        <SourceTree />
      </Panel>
      <PanelResizeHandle className="divider" aria-label="Width of the sources" />
      <Panel className="pane detail" minSize={40}>
        {!connection ? (
          <Empty title="Choose a table or a file" Icon={Database}>
            Its first rows are shown here, with how it is read.
            <button className="button" onClick={() => perform("addConnection")}>
              <Plus /> Add a connection…
            </button>
          </Empty>
        ) : chosen.source ? (
          <SourceDetail key={nameOfLocator(chosen.source)} chosen={chosen.source} />
        ) : (
          <ConnectionDetail name={chosen.connection} connection={connection} />
        )}
      </Panel>
    </PanelGroup>
  );
}

function ConnectionDetail({ name, connection }: { name: string; connection: Connection }) {
  const { sources, target } = useProject();
  const locked = useProjectStore((state) => state.locked.includes(name));
  const connected = useProjectStore((state) => state.connected);
  const own = Object.entries(sources).filter(([, source]) => source.connection === name);
  return (
    <>
      <header>
        <div>
          <h2 className="cut">{name}</h2>
          <p className="muted">
            {KINDS[connection.kind].label}
            {connection.kind !== "local" && ` at ${addressOf(connection)}`}
            {loginOf(connection) && `, as ${loginOf(connection)}`}
            {target.connection === name && ". It is the target"}
            {locked && ". Its password is needed"}.
          </p>
        </div>
        {connection.kind === "oracle" && (
          <button
            className="button"
            disabled={!connected}
            onClick={() => openDialog(<SelectDialog connection={name} />)}
          >
            <Plus /> Add a SELECT…
          </button>
        )}
        <button className="button" onClick={() => openDialog(<ConnectionDialog was={name} />)}>
          <Pencil /> Change…
        </button>
        <button className="button" onClick={() => edit({ kind: "removeConnection", name })}>
          <Trash2 /> Remove
        </button>
      </header>
      {own.length === 0 && (
        <Empty title="No source uses it yet">
          Open it in the tree, and choose a table or a file.
        </Empty>
      )}
      {own.map(([id, source]) => (
        <button key={id} className="item" onClick={() => choose({ id, connection: name, source })}>
          <strong>{id}</strong>{" "}
          <span className="muted cut">{source.table ?? source.path ?? source.query}</span>
        </button>
      ))}
    </>
  );
}
