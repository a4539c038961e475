import { CircleCheck, Download, OctagonAlert } from "lucide-react";
import { useState } from "react";
import type { PastRun } from "../../app/host-contract";
import { snakeCase } from "../../app/model/naming";
import { outcomeTexts } from "../../app/repair";
import type { TableReport } from "../../app/report";
import { reportPage } from "../../app/report-page";
import { STATUS_TONES, verdictOf } from "../../app/verdict";
import { plural } from "../../app/words";
import { FixableFindings } from "../model/fixable-findings";
import { ProblemBanner } from "../parts/problem-banner";
import { saveFile } from "../save-file";
import { useProject } from "../stores/project";
import { useRun } from "../stores/run";
import { openDialog } from "../stores/view";
import { DiscardDialog } from "./discard-dialog";
import { LedgerFlow } from "./ledger-flow";
import { ProofCard } from "./proof-card";
import { RejectsDialog } from "./rejects-dialog";
import { ReplaceDialog } from "./replace-dialog";
import { requestRun } from "./request-run";

export function RunResult({ run, report }: PastRun) {
  const { name, tables } = useProject();
  const [fixed, setFixed] = useState(false);
  const { status, error, notices, target, sources } = report;
  const resumable = useRun(({ history }) =>
    history.some((one) => one.id === run.id && one.resumable),
  );
  const differs = Object.values(report.tables).some(({ verified }) => verified === false);
  const proofs = Object.entries(report.queries ?? {});
  const misfit =
    error?.code === "schema"
      ? Object.keys(tables).find((table) => error.place === `tables.${table}`)
      : undefined;
  const save = () =>
    saveFile(
      `${snakeCase(name)}-${run.id}.html`,
      new Blob([reportPage({ name, run, report })], { type: "text/html" }),
    );

  return (
    <>
      <div className={`banner verdict ${STATUS_TONES[status]}`}>
        {STATUS_TONES[status] === "good" ? <CircleCheck /> : <OctagonAlert />}
        <div role="status">
          <strong>{status.replace(/^./, (first) => first.toUpperCase())}.</strong>{" "}
          {verdictOf(report)}
          {fixed && " The model has changed since."}
        </div>
        {misfit && (
          <button
            className="button small"
            onClick={() => openDialog(<ReplaceDialog table={misfit} how="recreate" />)}
          >
            Recreate {misfit}…
          </button>
        )}
        {resumable && (
          <>
            <button
              className="button small primary"
              onClick={() => requestRun("migrate", {}, { resume: true })}
            >
              Resume
            </button>
            <button className="button small" onClick={() => openDialog(<DiscardDialog />)}>
              Discard…
            </button>
          </>
        )}
        {differs && (
          <button
            className="button small primary"
            onClick={() => requestRun("verify", {}, { repair: true })}
          >
            Repair…
          </button>
        )}
        {fixed && (
          <button className="button small primary" onClick={() => requestRun(run.command)}>
            Run again
          </button>
        )}
        <button className="button small" onClick={save}>
          <Download /> Save the report
        </button>
      </div>
      <div className="run-body" tabIndex={0} role="region" aria-label="Report">
        {error && error.code !== "interrupted" && <ProblemBanner problem={error} />}
        {notices.map((notice) => (
          <p className="banner warn" key={notice}>
            {notice}
          </p>
        ))}
        {proofs.length > 0 && (
          <section className="table-result" aria-label="Proofs of the queries">
            <header>
              <h2>Queries</h2>
            </header>
            <div className="findings">
              {proofs.map(([query, proof]) => (
                <ProofCard key={query} name={query} proof={proof} />
              ))}
            </div>
          </section>
        )}
        {Object.entries(report.tables).map(([table, result]) => (
          <TableResult
            key={table}
            name={table}
            result={result}
            run={run.id}
            onFixed={() => setFixed(true)}
          />
        ))}
        <div className="caption">
          {Object.entries(sources).map(([source, { read, readAs }]) => (
            <p key={source}>
              Source {source}: {plural(read, "row")} from {readAs}
            </p>
          ))}
          {target && (
            <p>
              Target {target.keyspace} at {target.address}, replication {target.replication}
            </p>
          )}
        </div>
      </div>
    </>
  );
}

function TableResult({
  name,
  result,
  run,
  onFixed,
}: {
  name: string;
  result: TableReport;
  run: string;
  onFixed(): void;
}) {
  const { ledger, joins, verified, partitions, parentsKept } = result;
  const left =
    ledger.rejected +
    ledger.unmatched +
    ledger.overwritten +
    Object.values(joins).reduce((sum, join) => sum + join.rejected, 0);
  return (
    <section className="table-result" aria-label={name}>
      <header>
        <h2 className="cut">{name}</h2>
        {verified !== undefined && (
          <span className={`badge ${verified ? "good" : "bad"}`}>
            {verified ? "verified" : "different"}
          </span>
        )}
        <span className="muted">
          {plural(partitions.count, "partition")}
          {parentsKept ? `, ${plural(parentsKept, "parent")} kept without rows` : ""}
        </span>
        {left > 0 && (
          <button
            className="button small"
            onClick={() => openDialog(<RejectsDialog run={run} table={name} />)}
          >
            Rows left behind…
          </button>
        )}
      </header>
      <LedgerFlow ledger={ledger} />
      {result.repair?.chosen && <p>{outcomeTexts(result.repair).join(" ")}</p>}
      <FixableFindings name={name} report={result} onFixed={onFixed} />
    </section>
  );
}
