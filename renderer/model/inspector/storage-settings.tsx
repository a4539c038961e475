import type { TableSettings } from "../../../app/edits/edit";
import { compactionOptions, compactionWith, parseSpan, spanText } from "../../../app/model/storage";
import { COMPACTION_CLASSES, type Table } from "../../../app/project/schema";
import { isInCassandra } from "../../../app/project/type-rules";
import { Check, Select, Text } from "../../parts/fields";
import { edit, useProject } from "../../stores/project";
import { complain } from "../../stores/view";
import { Section } from "./section";

interface Props {
  readonly name: string;
  readonly table: Table;
}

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
