import { useState } from "react";
import { applyEdits } from "../../app/edits/apply";
import { tableAt } from "../../app/model/place";
import { bucketsFor } from "../../app/model/recipes";
import type { Project } from "../../app/project/schema";
import { Dialog } from "../parts/dialog";
import { Select } from "../parts/fields";
import { useAnswer } from "../parts/use-answer";
import { commit, useProject } from "../stores/project";
import { PartitionSizes } from "./partition-sizes";

/** Shows what a bucket would do to the real partitions, before it is added. */
export function BucketDialog({ name }: { name: string }) {
  const project = useProject();
  const [before] = useState<Project>(project);
  const buckets = bucketsFor(name, tableAt(before, name));
  const [label, setLabel] = useState(buckets[0]?.label ?? "");
  const edits = buckets.find((bucket) => bucket.label === label)?.edits ?? [];
  const now = useAnswer("preview", { project: before, table: name, whole: true });
  // One after the other, since a preview overtakes the one before it.
  const then = useAnswer(
    "preview",
    now.value && { project: applyEdits(before, edits), table: name, whole: true },
  );

  return (
    <Dialog
      wide
      title={`Split the partitions of ${name}`}
      about="The bucket joins the partition key, so a query must then name it too."
      action={{ label: "Add the bucket", act: () => commit(edits) }}
    >
      <Select
        label="Bucket"
        value={label}
        options={buckets.map((bucket) => bucket.label)}
        onChange={setLabel}
      />
      <div className="two-up">
        {Object.entries({ Now: now, "With the bucket": then }).map(
          ([title, { value, problem }]) => (
            <section key={title} aria-label={title}>
              <strong>{title}</strong>
              {value ? (
                <PartitionSizes partitions={value.table.partitions} />
              ) : (
                <p className="muted">{problem?.message ?? "Measuring…"}</p>
              )}
            </section>
          ),
        )}
      </div>
      {now.value?.sample && <p className="caption">{now.value.sample}</p>}
    </Dialog>
  );
}
