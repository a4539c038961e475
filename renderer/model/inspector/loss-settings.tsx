import { Plus, X } from "lucide-react";
import type { TableSettings } from "../../../app/edits/edit";
import { FINDING_CODES, UNACCEPTABLE } from "../../../app/findings";
import type { Table } from "../../../app/project/schema";
import { Check, IconButton, Select, Text } from "../../parts/fields";
import { Menu } from "../../parts/menu";
import { edit, useProject } from "../../stores/project";
import { Section } from "./section";

interface Props {
  readonly name: string;
  readonly table: Table;
}

const KEEPS = [
  ["", "Stop and show them"],
  ["first", "Keep the first"],
  ["last", "Keep the last"],
] as const;
const NEVER_STOP = ["unused", "large-partition"];

export function LossSettings({ name, table }: Props) {
  const isFile = useProject().sources[table.from]?.path !== undefined;
  const set = (settings: TableSettings) => edit({ kind: "setTable", name, settings });
  const { duplicates, accept, columns } = table;
  const scalars = columns.filter((column) => "value" in column);
  const usualOrder = isFile
    ? undefined
    : (scalars.find(({ type }) => type === "timestamp" || type === "date") ?? scalars[0])?.value;
  const acceptable = () =>
    FINDING_CODES.filter(
      (code) => !UNACCEPTABLE[code] && !NEVER_STOP.includes(code) && !accept.includes(code),
    ).map((code) => ({
      label: code,
      act: () => set({ accept: [...accept, code] }),
    }));
  return (
    <Section title="Losses">
      <Select
        label="Of rows with one key"
        value={duplicates?.keep ?? ""}
        options={KEEPS}
        onChange={(keep) =>
          set({ duplicates: keep ? { by: usualOrder, ...duplicates, keep } : undefined })
        }
      />
      {duplicates && (
        <Text
          code
          label="Ranked by"
          placeholder="The order of the file"
          value={duplicates.by}
          onCommit={(by) => set({ duplicates: { ...duplicates, by: by.trim() || undefined } })}
        />
      )}
      {columns.some((column) => column.static) && (
        <Check
          label="Keep a parent that has no rows"
          checked={table.keepParents}
          onChange={(keepParents) => set({ keepParents })}
        />
      )}
      <div role="group" aria-label="Accepted">
        <p className="caption">Accepted</p>
        <div className="chips">
          {accept.length === 0 && <span className="caption">Every loss stops the migration</span>}
          {accept.map((code) => (
            <span className="chip" key={code}>
              {code}
              <IconButton
                label={`No longer accept ${code}`}
                Icon={X}
                onClick={() => set({ accept: accept.filter((one) => one !== code) })}
              />
            </span>
          ))}
          <Menu items={acceptable}>
            <IconButton label="Accept a kind of loss" Icon={Plus} />
          </Menu>
        </div>
      </div>
    </Section>
  );
}
