import { Command } from "cmdk";
import { COMMANDS, type CommandId, type StudioCommand } from "../app/commands";
import { useProjectStore } from "./stores/project";
import { closeDialog, selectTable, show } from "./stores/view";

const MODIFIER = navigator.userAgent.includes("Mac") ? "⌘" : "Ctrl";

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
      {label} {keys && <kbd>{keys.replace("CmdOrCtrl", MODIFIER)}</kbd>}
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
          .map((id) => {
            const { label, keys }: StudioCommand = COMMANDS[id];
            return item(label, () => onChoose(id), keys);
          })}
        {Object.keys(tables ?? {}).map((name) =>
          item(`Go to ${name}`, () => {
            selectTable(name);
            show("model");
          }),
        )}
      </Command.List>
    </Command.Dialog>
  );
}
