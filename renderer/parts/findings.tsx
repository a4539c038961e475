import type { ReactNode } from "react";
import { type Example, type Finding, standingOf } from "../../app/findings";
import type { TableReport } from "../../app/report";
import { STANDING_TONES, mismatchText } from "../../app/verdict";
import { plural } from "../../app/words";
import { Value, Values } from "./values";
import "./findings.css";

/** What a table loses, and how Cassandra differs from it. `buttons` offers each finding's fixes. */
export function Findings({
  table,
  buttons,
}: {
  table: TableReport;
  buttons(finding: Finding): ReactNode[];
}) {
  const { findings, differences = [] } = table;
  return (
    <div className="findings">
      {differences.length > 0 && <Differences table={table} />}
      {findings.map((finding, index) => (
        <FindingCard key={index} finding={finding} buttons={buttons(finding)} />
      ))}
    </div>
  );
}

function FindingCard({ finding, buttons }: { finding: Finding; buttons: ReactNode[] }) {
  const standing = standingOf(finding);
  const { examples } = finding;
  return (
    <article className={STANDING_TONES[standing]} aria-label={finding.code}>
      <h3>
        <span className="badge">{standing}</span> {finding.message}{" "}
        <code className="muted">{finding.code}</code>
      </h3>
      {buttons.length > 0 ? (
        <div className="buttons">{buttons}</div>
      ) : (
        finding.fix && <p>{finding.fix}</p>
      )}
      {examples.length > 0 && (
        <details open={standing === "blocks"}>
          <summary>{plural(examples.length, "example")}</summary>
          <ul>
            {examples.map((example, index) => (
              <ExampleRow key={index} example={example} />
            ))}
          </ul>
        </details>
      )}
    </article>
  );
}

export function ExampleRow({ example: { key, reason, sources } }: { example: Example }) {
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
  return (
    <article className={verified ? "plain" : "bad"}>
      <h3>
        <span className="badge">read back</span>
        {verify && ` In Cassandra: ${mismatchText(verify)}.`}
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
