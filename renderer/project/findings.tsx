import { type Example, type Finding, standingOf } from "../../app/findings";
import type { TableReport } from "../../app/report";
import { figure } from "../../app/words";
import { Value, Values } from "../parts/values";
import "./findings.css";

const TONES = { blocks: "bad", accepted: "warn", warning: "warn", notice: "plain" } as const;

export function Findings({ table, rejects }: { table: TableReport; rejects: string | undefined }) {
  const { findings, differences = [], ledger } = table;
  if (findings.length + differences.length === 0) {
    return (
      <div className="empty">
        <strong>Nothing is lost</strong>
        Every row and every value fits this table.
      </div>
    );
  }
  return (
    <div className="findings" tabIndex={0} role="region" aria-label="Findings">
      {differences.length > 0 && <Differences table={table} />}
      {findings.map((finding, index) => (
        <FindingCard key={index} finding={finding} />
      ))}
      {rejects && ledger.rejected + ledger.unmatched + ledger.overwritten > 0 && (
        <p className="muted">
          Every row that is not stored is listed in <code>{rejects}</code>
        </p>
      )}
    </div>
  );
}

function FindingCard({ finding }: { finding: Finding }) {
  const standing = standingOf(finding);
  return (
    <article className={TONES[standing]}>
      <h3>
        <span className="badge">{standing}</span> {finding.message}{" "}
        <code className="muted">{finding.code}</code>
      </h3>
      {finding.fix && <p>{finding.fix}</p>}
      <ul>
        {finding.examples.map((example, index) => (
          <ExampleRow key={index} example={example} />
        ))}
      </ul>
    </article>
  );
}

function ExampleRow({ example: { key, reason, sources } }: { example: Example }) {
  return (
    <li>
      <p>
        {key && <Values values={key} />}
        <em>{reason}</em>
      </p>
      {Object.entries(sources).map(([alias, { file, line, values }]) => (
        <p key={alias}>
          <span className="origin">{file === undefined ? alias : `${file}, line ${line}`}</span>
          <Values values={values} />
        </p>
      ))}
    </li>
  );
}

function Differences({ table: { verify, verified, differences = [] } }: { table: TableReport }) {
  const { missing = 0, different = 0, extra = 0 } = verify ?? {};
  return (
    <article className={verified ? "plain" : "bad"}>
      <h3>
        <span className="badge">read back</span> In Cassandra: {figure(missing)} missing,{" "}
        {figure(different)} different, {figure(extra)} extra.
      </h3>
      <ul>
        {differences.map(({ kind, key, cells }, index) => (
          <li key={index}>
            <p>
              <Values values={key} /> <em>is {kind}</em>
            </p>
            {cells.map(({ column, found, expected }) => (
              <p key={column}>
                <span className="origin">{column}</span> is <Value value={found} /> and should be{" "}
                <Value value={expected} />
              </p>
            ))}
          </li>
        ))}
      </ul>
    </article>
  );
}
