import * as Tabs from "@radix-ui/react-tabs";
import { layoutOf } from "../../app/cql/layout";
import { createTable } from "../../app/cql/text";
import { blocks } from "../../app/findings";
import type { Table } from "../../app/project/schema";
import { useRun } from "../stores/run";
import { Findings } from "./findings";
import { LedgerStrip } from "./ledger-strip";
import { PreviewGrid } from "./preview-grid";

export function TableView({
  keyspace,
  name,
  table,
}: {
  keyspace: string;
  name: string;
  table: Table;
}) {
  const result = useRun((state) => state.report?.tables[name]);
  const rejects = useRun((state) => state.report?.rejects);
  const rows = useRun((state) => state.previews.get(name));
  const running = useRun((state) => state.running !== undefined);
  const layout = layoutOf(table);
  const count = (result?.findings.length ?? 0) + (result?.differences?.length ? 1 : 0);
  const urgent = result?.findings.some(blocks) || result?.verified === false;
  const unchecked = (
    <div className="empty">
      <strong>{running ? "Reading the sources…" : "Not checked yet"}</strong>
      {!running &&
        "Press Check to see this table's rows and all that would be lost. It writes nothing."}
    </div>
  );

  return (
    <main className="table-view">
      <header>
        <h2>{name}</h2>
        {result && <LedgerStrip table={result} />}
      </header>
      <Tabs.Root
        defaultValue={urgent ? "findings" : "preview"}
        key={String(urgent)}
        className="tabs"
      >
        <Tabs.List>
          <Tabs.Trigger value="preview">Preview</Tabs.Trigger>
          <Tabs.Trigger value="findings">
            Findings{" "}
            {count > 0 && <span className={`badge ${urgent ? "bad" : "plain"}`}>{count}</span>}
          </Tabs.Trigger>
          <Tabs.Trigger value="cql">CQL</Tabs.Trigger>
        </Tabs.List>
        <Tabs.Content value="preview">
          {result ? (
            <PreviewGrid layout={layout} rows={rows ?? []} total={result.ledger.stored} />
          ) : (
            unchecked
          )}
        </Tabs.Content>
        <Tabs.Content value="findings">
          {result ? <Findings table={result} rejects={rejects} /> : unchecked}
        </Tabs.Content>
        <Tabs.Content value="cql">
          <pre className="cql">{createTable(keyspace, name, layout)}</pre>
        </Tabs.Content>
      </Tabs.Root>
    </main>
  );
}
