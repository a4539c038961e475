import { Plus, X } from "lucide-react";
import type { TableSettings } from "../../../app/edits/edit";
import { FINDING_CODES, UNACCEPTABLE } from "../../../app/findings";
import { compactionOptions, compactionWith, parseSpan, spanText } from "../../../app/model/storage";
import { COMPACTION_CLASSES, type Table } from "../../../app/project/schema";
import { isInCassandra } from "../../../app/project/type-rules";
import { Check, IconButton, Select, Text } from "../../parts/fields";
import { Menu } from "../../parts/menu";
import { edit, useProject } from "../../stores/project";
import { complain } from "../../stores/view";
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

/** Takes a function, so that a value which cannot be read is complained of like a refused edit. */
function setter(name: string) {
  return (settings: () => TableSettings) => {
    try {
      edit({ kind: "setTable", name, settings: settings() });
    } catch (error) {
      complain(error);
    }
  };
}

export function LossSettings({ name, table }: Props) {
  const isFile = useProject().sources[table.from]?.path !== undefined;
  const set = setter(name);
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
      act: () => set(() => ({ accept: [...accept, code] })),
    }));
  return (
    <Section title="Losses">
      <Select
        label="Of rows with one key"
        value={duplicates?.keep ?? ""}
        options={KEEPS}
        onChange={(keep) =>
          set(() => ({ duplicates: keep ? { by: usualOrder, ...duplicates, keep } : undefined }))
        }
      />
      {duplicates && (
        <Text
          code
          label="Ranked by"
          placeholder="The order of the file"
          value={duplicates.by}
          onCommit={(by) =>
            set(() => ({ duplicates: { ...duplicates, by: by.trim() || undefined } }))
          }
        />
      )}
      {columns.some((column) => column.static) && (
        <Check
          label="Keep a parent that has no rows"
          checked={table.keepParents}
          onChange={(keepParents) => set(() => ({ keepParents }))}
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
                onClick={() => set(() => ({ accept: accept.filter((one) => one !== code) }))}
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

function PreserveSettings({ name, table: { from, preserve, ttl } }: Props) {
  if (!isInCassandra(from, useProject())) return null;
  const set = (part: Table["preserve"]) =>
    setter(name)(() => {
      const { writeTime, ttl: keepsTtl } = { ...preserve, ...part };
      const kept = { writeTime: writeTime || undefined, ttl: keepsTtl || undefined };
      return {
        preserve: writeTime || keepsTtl ? kept : undefined,
        ttl: keepsTtl ? undefined : ttl,
      };
    });
  return (
    <>
      <Check
        label="Keep each cell's write time"
        checked={preserve?.writeTime}
        onChange={(writeTime) => set({ writeTime })}
      />
      <Check
        label="Keep each cell's TTL"
        checked={preserve?.ttl}
        onChange={(checked) => set({ ttl: checked })}
      />
    </>
  );
}

export function StorageSettings({ name, table }: Props) {
  const { ttl, compaction, preserve } = table;
  const set = setter(name);
  const classes = COMPACTION_CLASSES.map(
    (one) => [one, one.replace("CompactionStrategy", "")] as const,
  );
  return (
    <Section title="Storage">
      <PreserveSettings name={name} table={table} />
      {!preserve?.ttl && (
        <Text
          label="Rows expire after"
          placeholder="Never, or such as 540 days"
          value={ttl && spanText(ttl.seconds)}
          onCommit={(text) =>
            set(() => ({ ttl: text.trim() ? { ...ttl, seconds: parseSpan(text) } : undefined }))
          }
        />
      )}
      {ttl && (
        <Text
          code
          label="Counted from"
          placeholder="The start of the run"
          value={ttl.from}
          onCommit={(from) => set(() => ({ ttl: { ...ttl, from: from.trim() || undefined } }))}
        />
      )}
      <Select
        label="Compaction"
        value={compaction?.class ?? ""}
        options={[["", "The cluster's default"], ...classes]}
        onChange={(chosen) => set(() => ({ compaction: chosen ? { class: chosen } : undefined }))}
      />
      {compaction && (
        <Text
          code
          label="Its options"
          placeholder="name = value, name = value"
          value={compactionOptions(compaction)}
          onCommit={(text) => set(() => ({ compaction: compactionWith(compaction, text) }))}
        />
      )}
    </Section>
  );
}
