import { COMMANDS, COMMAND_IDS, type CommandId, type StudioCommand } from "../app/commands";
import { isAvailable, isTyping, perform } from "./commands";
import { focusedEditor } from "./console/editor-focus";
import { useView } from "./stores/view";

/** Commands that come by their keys or from the native menu, while the focus may be in a field. */

/** In a field, the keys of these commands are the field's own. */
const OF_FIELDS: readonly CommandId[] = ["undo", "redo", "stop"];

const command = (id: CommandId): StudioCommand => COMMANDS[id];

function pressed({ ctrlKey, metaKey, shiftKey, key }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key;
  return [(ctrlKey || metaKey) && "CmdOrCtrl", shiftKey && "Shift", name].filter(Boolean).join("+");
}

/** What is being typed counts, so that a run never starts and a screen never goes without it. */
export function performAfterTyping(id: CommandId): void {
  const keepsFocus =
    OF_FIELDS.includes(id) || command(id).screen || (id === "palette" && focusedEditor());
  if (isTyping() && !keepsFocus) (document.activeElement as HTMLElement).blur();
  perform(id);
}

export function onKeyDown(event: KeyboardEvent): void {
  const keys = pressed(event);
  const bound = COMMAND_IDS.filter((id) => command(id).keys === keys);
  const id =
    bound.find((one) => command(one).screen && isAvailable(one)) ??
    bound.find((one) => !command(one).screen);
  if (!id || event.defaultPrevented) return;
  // On macOS, keys that the page leaves alone go on to the menu, which would start a migration.
  if (event.key === "Enter") event.preventDefault();
  if (useView.getState().dialog) return;
  if (isTyping() && OF_FIELDS.includes(id)) return;
  event.preventDefault();
  if (command(id).screen && event.repeat) return;
  performAfterTyping(id);
}
