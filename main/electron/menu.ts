import { Menu, type MenuItemConstructorOptions as Item } from "electron";
import { COMMANDS, COMMAND_IDS, type CommandId, type StudioCommand } from "../../app/commands";

const SEPARATOR: Item = { type: "separator" };

/** The native menu. It shows each command's keys, but leaves them for the page to handle. */
export function studioMenu(choose: (id: CommandId) => void): Menu {
  const mac = process.platform === "darwin";
  const menu = (label: StudioCommand["menu"], ...roles: Item["role"][]): Item => {
    const commands = COMMAND_IDS.flatMap((id): Item[] => {
      const command: StudioCommand = COMMANDS[id];
      if (command.menu !== label) return [];
      // A menu cannot give the same keys to two items.
      const keys = command.screen ? {} : { accelerator: command.keys, registerAccelerator: false };
      return [{ id, label: command.label, ...keys, click: () => choose(id) }];
    });
    const native = roles.map((role): Item => ({ role }));
    return { label, submenu: native.length > 0 ? [...commands, SEPARATOR, ...native] : commands };
  };
  return Menu.buildFromTemplate([
    ...(mac ? [{ role: "appMenu" } as const] : []),
    menu("File", mac ? "close" : "quit"),
    menu("Edit", "cut", "copy", "paste", "selectAll"),
    menu("View", "zoomIn", "zoomOut", "resetZoom", "togglefullscreen"),
    menu("Run"),
    menu("Console"),
  ]);
}
