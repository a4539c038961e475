import { Command } from "cmdk";
import { COMMANDS, type CommandId } from "../app/commands";
import { keysOf } from "./keys";
import { useProjectStore } from "./stores/project";
import { closeDialog, showTable } from "./stores/view";

export function Palette({
  ids,
  onChoose,
}: {
  ids: readonly CommandId[];
  onChoose(id: CommandId): void;
}) {
  const tables = useProjectStore((state) => state.project?.tables);
  const item = (label: string, act: () => void, keys?: string) => (
    <Command.Item
      key={label}
      value={label}
      onSelect={() => {
        closeDialog();
        act();
      }}
    >
      {label} {keys && <kbd>{keys}</kbd>}
    </Command.Item>
  );
  return (
    <Command.Dialog
      open
      onOpenChange={closeDialog}
      label="Commands"
      overlayClassName="overlay"
      contentClassName="dialog palette"
    >
      <Command.Input placeholder="Type a command or a table's name" />
      <Command.List>
        <Command.Empty>Nothing matches.</Command.Empty>
        {ids
          .filter((id) => id !== "palette")
          .map((id) => item(COMMANDS[id].label, () => onChoose(id), keysOf(id)))}
        {Object.keys(tables ?? {}).map((name) => item(`Go to ${name}`, () => showTable(name)))}
      </Command.List>
    </Command.Dialog>
  );
}
