import type { Command } from "../../app/engine-contract";
import type { Input } from "../../app/host-contract";
import { usedConnections } from "../../app/project/connections";
import { withPasswords } from "../connections/password-dialog";
import { currentProject, saved } from "../stores/project";
import { type Manner, startRun } from "../stores/run";

/** Starts a run, asking first for any password that it needs. */
export async function requestRun(
  command: Command,
  existing?: Input<"run">["existing"],
  manner?: Manner,
): Promise<void> {
  await saved();
  withPasswords(usedConnections(currentProject()), () => void startRun(command, existing, manner));
}
