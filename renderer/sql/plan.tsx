import type { SourcePlan } from "../../app/sql/explanation";
import { listed, plural } from "../../app/words";
import { Waiting } from "../parts/empty";
import { ProblemBanner } from "../parts/problem-banner";
import { useAnswer } from "../parts/use-answer";
import { useProject } from "../stores/project";
import "./plan.css";

/** What a run asks of each source that a table reads. Other tables have a say in that too. */
export function Plan({ table }: { table: string }) {
  const { value, problem } = useAnswer("explain", {}, useProject());
  if (problem) return <ProblemBanner problem={problem} />;
  if (!value) return <Waiting>Asking the sources what they hold.</Waiting>;
  return Object.entries(value.sources)
    .filter(([, { tables }]) => tables.includes(table))
    .map(([name, source]) => <SourceRequest key={name} name={name} source={source} />);
}

function SourceRequest({ name, source }: { name: string; source: SourcePlan }) {
  const { connection, tables, request, columns, skipped, filters } = source;
  return (
    <article className="plan" aria-label={`Plan of ${name}`}>
      <h3>
        {name}{" "}
        <span className="muted">
          on {connection}, read once for {listed(tables, 5)}
        </span>
      </h3>
      <pre>{request}</pre>
      <p className="muted">
        {columns.length} of {plural(columns.length + skipped.length, "column")} read
        {skipped.length > 0 && `. Not used: ${listed(skipped)}`}
      </p>
      <ul>
        {filters.map(({ table, text, pushed, reason }, index) => (
          <li key={index}>
            <span className={`badge ${pushed ? "good" : "plain"}`}>
              {pushed ? "Pushed down" : "Not pushed"}
            </span>{" "}
            <code>{text}</code>
            <span className="muted">
              {tables.length > 1 && ` in ${table}`}
              {reason && `: ${reason}`}
            </span>
          </li>
        ))}
      </ul>
    </article>
  );
}
