import { Sparkles, Trash2 } from "lucide-react";
import { useState } from "react";
import { Panel, PanelGroup, PanelResizeHandle } from "react-resizable-panels";
import { Editor } from "../console/editor";
import { Empty } from "../parts/empty";
import { IconButton, Select, Text } from "../parts/fields";
import { edit, useProject, useProjectStore } from "../stores/project";
import { Design } from "./design";
import { openQuery } from "./selection";

const EXAMPLE = "SELECT * FROM readings WHERE location = :l AND ts > :t ORDER BY ts DESC";

export function QueryDetail({ name }: { name: string }) {
  const { queries = {}, tables } = useProject();
  const connected = useProjectStore((state) => state.connected);
  const query = Object.hasOwn(queries, name) ? queries[name] : undefined;
  const [draft, setDraft] = useState<string>();
  const save = () => {
    if (draft?.trim() && edit({ kind: "putQuery", name, query: { ...query, sql: draft } }))
      setDraft(undefined);
  };
  const rename = (to: string) =>
    (query ? edit({ kind: "renameQuery", name, to }) : to) && openQuery(to);
  const remove = () => edit({ kind: "removeQuery", name }) && openQuery(undefined);

  return (
    <>
      <header className="query-head">
        <Text label="Name of the query" value={name} onCommit={rename} />
        {query && (
          <Select
            label="Served by"
            value={query.table ?? ""}
            options={[
              ["", "no table yet"],
              ...new Set([...Object.keys(tables), ...(query.table ? [query.table] : [])]),
            ]}
            onChange={(table) =>
              edit({ kind: "putQuery", name, query: { sql: query.sql, table: table || undefined } })
            }
          />
        )}
        <button className="button" disabled={!query && !draft?.trim()} onClick={save}>
          <Sparkles /> Design
        </button>
        <IconButton label="Remove the query" Icon={Trash2} onClick={remove} />
      </header>
      <PanelGroup direction="vertical" autoSaveId="query">
        <Panel className="pane" defaultSize={24} minSize={10} onBlur={save}>
          <Editor
            language="sql"
            label="SQL of the query"
            placeholder={EXAMPLE}
            autoFocus={!query}
            value={draft ?? query?.sql ?? ""}
            onChange={setDraft}
            onRun={save}
          />
        </Panel>
        <PanelResizeHandle className="divider" aria-label="Height of the SQL" />
        <Panel className="pane" minSize={20}>
          {!query ? (
            <Empty title="Paste the SQL that the application runs">
              It may name the sources or the tables behind them, with joins, :parameters, ranges,
              ORDER BY and GROUP BY. Then press Design.
            </Empty>
          ) : connected ? (
            <Design name={name} query={query} />
          ) : (
            <Empty title="Connect to see its table">
              A design is made from the sources' keys and rows.
            </Empty>
          )}
        </Panel>
      </PanelGroup>
    </>
  );
}
