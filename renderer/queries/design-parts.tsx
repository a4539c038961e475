import { Copy } from "lucide-react";
import type { ReactNode } from "react";
import { tableCql } from "../../app/cql/text";
import { markOf } from "../../app/model/diagram";
import { tableAt } from "../../app/model/place";
import { sourcesOf } from "../../app/project/connections";
import type { Project } from "../../app/project/schema";
import { userTypesIn } from "../../app/project/user-types";
import type { DesignedQuery } from "../../app/queries/calls";
import { proofOf } from "../../app/queries/proof";
import { writesFor } from "../../app/queries/writes";
import type { TableReport } from "../../app/report";
import { copyText } from "../clipboard";
import { PartitionSizes } from "../model/partition-sizes";
import { IconButton } from "../parts/fields";
import { Findings } from "../parts/findings";
import { ProofCard } from "../runs/proof-card";
import { useRun } from "../stores/run";

interface Props {
  /** With the designed table in it. */
  readonly project: Project;
  readonly designed: DesignedQuery & { readonly table: string };
  readonly check?: TableReport;
}

export function DesignParts({ project, designed, check }: Props) {
  const { name, table, reasons, cql = "", duties } = designed;
  const model = tableAt(project, table);
  const schema = tableCql(project.target.keyspace, table, model, userTypesIn(project));
  const proofs = useRun((run) => run.shown?.report.queries);
  const proof = proofOf(proofs, name, { ...project.queries?.[name], table });
  return (
    <>
      <Card title="Why this key">
        <dl className="reasons">
          {reasons.map(({ column, role, descending, reason }) => (
            <div key={column}>
              <dt>
                <abbr className="mark" title={role}>
                  {markOf({ role, descending })}
                </abbr>{" "}
                <code>{column}</code>
              </dt>
              <dd>{reason}</dd>
            </div>
          ))}
        </dl>
      </Card>
      <Card title="The application runs" copy={cql}>
        <pre>{cql}</pre>
        {duties.map((duty) => (
          <p key={duty}>{duty}</p>
        ))}
      </Card>
      {proof && (
        <div className="findings">
          <ProofCard name={name} proof={proof} />
        </div>
      )}
      {check && check.findings.length > 0 && <Findings table={check} buttons={() => []} />}
      <Card title="The table" copy={schema}>
        <pre>{schema}</pre>
        {check && <PartitionSizes partitions={check.partitions} />}
      </Card>
      <Card title="The application writes">
        {[...new Set(sourcesOf(model))].map((source) => (
          <div className="writes" key={source}>
            <h4>When a row of {source} changes</h4>
            {writesFor(project, source).map((write) => (
              <details key={write.table}>
                <summary>
                  <code>{write.table}</code> {write.duty}
                </summary>
                <pre>{write.cql}</pre>
              </details>
            ))}
          </div>
        ))}
      </Card>
    </>
  );
}

function Card({ title, copy, children }: { title: string; copy?: string; children: ReactNode }) {
  return (
    <section className="query-card" aria-label={title}>
      <header>
        <h3>{title}</h3>
        {copy && <IconButton label="Copy the CQL" Icon={Copy} onClick={() => copyText(copy)} />}
      </header>
      {children}
    </section>
  );
}
