import type { Command } from "../../app/engine-contract";
import type { Input } from "../../app/host-contract";
import { usedConnections } from "../../app/project/connections";
import { PasswordDialog } from "../connections/password-dialog";
import { currentProject, saved, useProjectStore } from "../stores/project";
import { type Manner, startRun } from "../stores/run";
import { openDialog } from "../stores/view";

/** Starts a run, asking first for any password that it needs. */
export async function requestRun(
  command: Command,
  existing?: Input<"run">["existing"],
  manner?: Manner,
): Promise<void> {
  await saved();
  const names = usedConnections(currentProject()).filter((name) =>
    useProjectStore.getState().locked.includes(name),
  );
  const start = () => void startRun(command, existing, manner);
  if (names.length > 0) openDialog(<PasswordDialog names={names} then={start} />);
  else start();
}
