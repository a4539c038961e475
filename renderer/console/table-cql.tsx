import { CircleX } from "lucide-react";
import { type FocusEvent, useMemo, useState } from "react";
import { NO_CATALOG } from "../../app/console/catalog";
import { completionsAt } from "../../app/console/complete";
import { following, modelCql } from "../../app/console/follow";
import { tableAt } from "../../app/model/place";
import type { Table } from "../../app/project/schema";
import { keysOf } from "../keys";
import { useSources } from "../stores/catalog";
import { edit, useProject } from "../stores/project";
import { selectTable } from "../stores/view";
import { Editor } from "./editor";
import "./table-cql.css";

/** Text that the model has not followed yet. It stays for as long as its table is unchanged. */
const drafts = new WeakMap<Table, string>();

/** A modelled table's CQL. Change the CREATE TABLE, and the model follows as one undo step. */
export function TableCql({ name }: { name: string }) {
  const project = useProject();
  const table = tableAt(project, name);
  const { descriptions } = useSources();
  const [typed, setTyped] = useState<{ table: Table; text?: string }>();
  const draft = typed?.table === table ? typed.text : drafts.get(table);
  const own = modelCql(project, name);
  const plan =
    draft === undefined || draft === own
      ? undefined
      : following(draft, project, name, descriptions);
  const objection = plan?.objection;
  const markers = useMemo(() => (objection ? [objection] : []), [objection]);

  function keep(text?: string) {
    if (text === undefined) drafts.delete(table);
    else drafts.set(table, text);
    setTyped({ table, text });
  }

  function apply() {
    if (!plan || objection || !edit(...plan.edits)) return;
    keep(undefined);
    if (plan.name !== name) selectTable(plan.name);
  }

  function applyOnLeaving({ currentTarget, relatedTarget }: FocusEvent) {
    if (document.hasFocus() && !currentTarget.contains(relatedTarget)) apply();
  }

  return (
    <div className="pane table-cql" tabIndex={-1} onBlur={applyOnLeaving}>
      <Editor
        key={name}
        language="cql"
        label="CQL of the table"
        value={draft ?? own}
        markers={markers}
        complete={(text, offset) => completionsAt(text, offset, { catalog: NO_CATALOG })}
        onChange={keep}
        onRun={apply}
      />
      <div className={`banner ${objection ? "bad" : "plain"}`}>
        {objection && <CircleX />}
        <div aria-live="polite">
          {!plan
            ? "Change the CREATE TABLE, and the model follows."
            : (objection?.message ??
              (plan.changes.join(" ") || "This changes nothing in the model."))}
        </div>
        {plan && (
          <>
            <button className="button small" onClick={() => keep(undefined)}>
              Revert
            </button>
            <button
              className="button small primary"
              title={keysOf("runStatement")}
              disabled={Boolean(objection)}
              onClick={apply}
            >
              Apply
            </button>
          </>
        )}
      </div>
    </div>
  );
}
