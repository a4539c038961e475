import { useState } from "react";
import { addressOf, connectionOf } from "../../app/project/connections";
import { Dialog } from "../parts/dialog";
import { Input } from "../parts/fields";
import { useProject } from "../stores/project";
import { confirmReplacing } from "../stores/run";
import { requestRun } from "./request-run";

const WORDS = {
  empty: { verb: "Empty", effect: "Every row in it will be deleted" },
  recreate: { verb: "Recreate", effect: "It will be dropped with all its rows, and made anew" },
} as const;

/** Emptying or recreating a table is confirmed by its name. */
export function ReplaceDialog({ table, how }: { table: string; how: "empty" | "recreate" }) {
  const project = useProject();
  const [typed, setTyped] = useState("");
  const { verb, effect } = WORDS[how];
  const { keyspace, connection } = project.target;
  return (
    <Dialog
      title={`${verb} ${keyspace}.${table} and migrate?`}
      about={`${effect}, in ${addressOf(connectionOf(project, connection))}. That happens only once the check has passed, and cannot be undone.`}
      action={{
        label: `${verb} and migrate`,
        destructive: true,
        disabled: typed !== table,
        act: () => requestRun("migrate", confirmReplacing(table, how)),
      }}
    >
      <Input
        label={`Type ${table} to confirm`}
        autoComplete="off"
        value={typed}
        onChange={setTyped}
      />
    </Dialog>
  );
}
