import { useState } from "react";
import { refuse } from "../../app/edits/refuse";
import { freeName } from "../../app/model/naming";
import { readSelect } from "../../app/project/oracle-select";
import { Dialog } from "../parts/dialog";
import { Field, Input } from "../parts/fields";
import { ask } from "../stores/catalog";
import { commit, useProject } from "../stores/project";
import { choose } from "../stores/tree";

/** Adds an Oracle SELECT as a source, once Oracle has accepted it. */
export function SelectDialog({ connection }: { connection: string }) {
  const taken = Object.keys(useProject().sources);
  const [typedName, setName] = useState("");
  const [query, setQuery] = useState("");
  const [asking, setAsking] = useState(false);
  const usualName = freeName("query", taken);

  async function add(isShown: () => boolean) {
    const name = typedName.trim() || usualName;
    const { text, refusal } = readSelect(query);
    if (refusal) refuse(`The query ${refusal}.`);
    if (taken.includes(name)) refuse(`There is a source "${name}" already.`);
    const source = { connection, query: text, timeZone: "UTC" };
    setAsking(true);
    await ask("describe", { source }).finally(() => setAsking(false));
    if (!isShown()) return;
    commit([{ kind: "putSource", name, source }]);
    choose({ id: name, connection, source });
  }

  return (
    <Dialog
      wide
      title={`Add a SELECT on ${connection}`}
      about="Oracle runs it in a read-only transaction, and its rows are a source like any table."
      action={{ label: asking ? "Asking Oracle…" : "Add", act: add, disabled: asking }}
    >
      <Input label="Source name" placeholder={usualName} value={typedName} onChange={setName} />
      <Field label="SELECT">
        {(id) => (
          <textarea
            id={id}
            rows={10}
            spellCheck={false}
            placeholder="SELECT … FROM …"
            value={query}
            onChange={(event) => setQuery(event.target.value)}
          />
        )}
      </Field>
    </Dialog>
  );
}
