import { useState } from "react";
import { markOf } from "../../app/model/diagram";
import { columnNames, matchByName, onto } from "../../app/model/mapping";
import { Dialog } from "../parts/dialog";
import { Waiting } from "../parts/empty";
import { Select } from "../parts/fields";
import { ProblemBanner, unplaced } from "../parts/problem-banner";
import { useAnswer } from "../parts/use-answer";
import { useDescription } from "../stores/catalog";
import { commit, useProject, useProjectStore } from "../stores/project";
import { selectTable } from "../stores/view";

export function ExistingTableDialog() {
  const { sources, tables, target } = useProject();
  const { value: view, problem } = useAnswer("viewTarget", {});
  const [picked, pick] = useState({ table: "", source: Object.keys(sources)[0] ?? "" });
  const [changed, setChanged] = useState<ReadonlyMap<string, string>>(new Map());
  const { value: description, problem: unreadable } = useDescription(sources[picked.source]);
  const connected = useProjectStore((state) => state.connected);

  const free = view?.tables.filter(({ name }) => !Object.hasOwn(tables, name)) ?? [];
  const existing = free.find(({ name }) => name === picked.table) ?? free[0];
  const proposed = existing && description ? matchByName(existing, description) : [];
  const matches = new Map(
    [...new Map([...proposed, ...changed])].filter(([, column]) => column !== ""),
  );
  const choose = (part: Partial<typeof picked>) => {
    pick({ ...picked, ...part });
    setChanged(new Map());
  };

  function map() {
    if (!existing || !description) return;
    commit([
      {
        kind: "addTable",
        name: existing.name,
        table: onto(existing, picked.source, description, matches),
      },
    ]);
    selectTable(existing.name);
  }

  return (
    <Dialog
      wide
      title="Map onto an existing table"
      about={`Columns are matched by name. The table in ${target.keyspace} keeps its key and its types.`}
      action={{ label: "Map", act: map, disabled: !existing || !description }}
    >
      {problem && <ProblemBanner problem={problem} />}
      {!view && !problem && <Waiting>Asking the target…</Waiting>}
      {view && !existing && (
        <p>
          The keyspace {target.keyspace} has no table that is not in the project. Another keyspace
          can be chosen under Target.
        </p>
      )}
      {existing && !picked.source && <p>Add a source to the project first.</p>}
      {existing && picked.source && (
        <div className="two-up">
          <Select
            label="Table"
            value={existing.name}
            options={free.map(({ name }) => name)}
            onChange={(table) => choose({ table })}
          />
          <Select
            label="Source"
            value={picked.source}
            options={Object.keys(sources)}
            onChange={(source) => choose({ source })}
          />
          {description &&
            existing.columns.map((column) => (
              <Select
                key={column.name}
                label={`${markOf(column)} ${column.name} (${column.type})`}
                value={matches.get(column.name) ?? ""}
                options={[["", "Not written"], ...columnNames(description)]}
                onChange={(source) => setChanged(new Map(changed).set(column.name, source))}
              />
            ))}
        </div>
      )}
      {existing && unreadable && <ProblemBanner problem={unplaced(unreadable)} />}
      {existing && picked.source && !connected && (
        <p className="banner plain">Connect first, to see the sources' columns.</p>
      )}
      {existing?.hasRows && (
        <p className="banner warn">
          It holds rows. When you migrate, you choose whether to write over them, empty it or
          recreate it.
        </p>
      )}
    </Dialog>
  );
}
