import { COMMANDS, type CommandId, type StudioCommand } from "../app/commands";

const MODIFIER = navigator.userAgent.includes("Mac") ? "⌘" : "Ctrl";

/** A command's keys, as this system names them. */
export function keysOf(id: CommandId): string | undefined {
  const { keys }: StudioCommand = COMMANDS[id];
  return keys?.replace("CmdOrCtrl", MODIFIER);
}
