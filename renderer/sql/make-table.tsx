import { LoaderCircle, Table2 } from "lucide-react";
import { useState } from "react";
import { certain, failureOf } from "../../app/failure";
import { callHost } from "../host";
import { commit, saved } from "../stores/project";
import { complain, showTable } from "../stores/view";

async function makeTable(sql: string): Promise<void> {
  const request = { queries: [{ name: "The query", sql }], fresh: true, byGroups: true };
  await saved();
  const { queries, tables } = await callHost("designQueries", request);
  const refusal = queries[0]?.refusal;
  if (refusal) throw failureOf(refusal);
  const [name, table] = certain(Object.entries(tables)[0], "the new table");
  commit([{ kind: "addTable", name, table }]);
  showTable(name);
}

/** Turns a grouped query into a table of the model, keyed by what it groups by. */
export function MakeTable({ sql }: { sql: string }) {
  const [busy, setBusy] = useState(false);
  function make() {
    setBusy(true);
    void makeTable(sql)
      .catch(complain)
      .finally(() => setBusy(false));
  }
  return (
    <button className="button small" disabled={busy} onClick={make}>
      {busy ? <LoaderCircle className="spinning" /> : <Table2 />} Make a table of it
    </button>
  );
}
