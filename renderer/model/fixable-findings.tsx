import type { Finding } from "../../app/findings";
import { fixesFor } from "../../app/model/fixes";
import type { TableReport } from "../../app/report";
import { Findings } from "../parts/findings";
import { ReplaceDialog } from "../runs/replace-dialog";
import { useDescription } from "../stores/catalog";
import { edit, useProject } from "../stores/project";
import { openDialog } from "../stores/view";
import { BucketDialog } from "./bucket-dialog";

/** A table's findings, each with its fixes as buttons. A fix that the table has had is not offered again. */
export function FixableFindings({
  name,
  report,
  onFixed,
}: {
  name: string;
  report: TableReport;
  onFixed?(): void;
}) {
  const project = useProject();
  const table = project.tables[name];
  const from = useDescription(table && project.sources[table.from]).value;

  function buttons(finding: Finding) {
    if (!table || table.accept.includes(finding.code)) return [];
    const actions = fixesFor(project, name, finding, from).map(({ label, edits }) => ({
      label,
      act: (): unknown => edit(...edits) && onFixed?.(),
    }));
    if (finding.code === "large-partition" && table.clustering.length > 0) {
      actions.push({
        label: "Split into buckets…",
        act: () => openDialog(<BucketDialog name={name} />),
      });
    }
    if (finding.code === "target-not-empty") {
      actions.push(
        {
          label: "Empty and reload…",
          act: () => openDialog(<ReplaceDialog table={name} how="empty" />),
        },
        {
          label: "Recreate…",
          act: () => openDialog(<ReplaceDialog table={name} how="recreate" />),
        },
      );
    }
    return actions.map(({ label, act }) => (
      <button key={label} className="button small" onClick={act}>
        {label}
      </button>
    ));
  }
  return <Findings table={report} buttons={buttons} />;
}
