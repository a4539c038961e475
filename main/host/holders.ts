import { uptime } from "node:os";
import { isAlive } from "./processes";

/** The runs and folders that this process holds. A dead process may have had the same id. */
export const heldHere = new Set<string>();

/** Whether the process that took a run or a folder, at the time `since`, still has it. */
export function isHeld(what: string, pid: number, since: number): boolean {
  // Before the machine started, a pid meant another process.
  if (!(since > Date.now() - uptime() * 1000)) return false;
  return pid === process.pid ? heldHere.has(what) : isAlive(pid);
}
