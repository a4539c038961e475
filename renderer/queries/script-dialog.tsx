import { useState } from "react";
import { editsOfDesign } from "../../app/edits/queries";
import { queriesIn } from "../../app/queries/script";
import { plural } from "../../app/words";
import { Editor } from "../console/editor";
import { callHost } from "../host";
import { Dialog } from "../parts/dialog";
import { Check, Field } from "../parts/fields";
import { commit, saved, useProject, useProjectStore } from "../stores/project";
import { complain } from "../stores/view";
import { openQuery } from "./selection";

export function ScriptDialog() {
  const { queries: known = {} } = useProject();
  const connected = useProjectStore((state) => state.connected);
  const [script, setScript] = useState("");
  const [withTables, setWithTables] = useState(connected);
  const [busy, setBusy] = useState(false);
  const queries = queriesIn(script, Object.keys(known));

  async function add(isShown: () => boolean) {
    if (withTables) {
      setBusy(true);
      await saved();
      const design = await callHost("designQueries", { queries }).finally(() => setBusy(false));
      if (!isShown()) return;
      commit(editsOfDesign(design));
    } else {
      commit(queries.map(({ name, sql }) => ({ kind: "putQuery", name, query: { sql } })));
    }
    openQuery(queries[0]?.name);
  }

  const label = busy ? "Designing…" : `Add ${plural(queries.length, "query", "queries")}`;
  return (
    <Dialog
      wide
      title="Add a file of queries"
      about="A semicolon ends each query, and the comment before it gives its name."
      action={{ label, act: add, disabled: busy || queries.length === 0 }}
    >
      <Field label="File">
        {(id) => (
          <input
            id={id}
            className="script-file"
            type="file"
            accept=".sql,.txt"
            onChange={({ target }) => target.files?.[0]?.text().then(setScript, complain)}
          />
        )}
      </Field>
      <div className="script">
        <Editor
          language="sql"
          label="The queries"
          placeholder="Or paste them here"
          value={script}
          onChange={setScript}
        />
      </div>
      <Check
        label="Add their tables too, one for several queries where it can be"
        checked={withTables}
        disabled={!connected}
        onChange={setWithTables}
      />
      {withTables && (
        <p className="caption">
          Each table leaves out the rows that its query can never return, and the Model screen
          counts them.
        </p>
      )}
    </Dialog>
  );
}
