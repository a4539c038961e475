import { blocks } from "../../app/findings";
import type { Project } from "../../app/project/schema";
import type { TableReport } from "../../app/report";
import { plural } from "../../app/words";
import { useRun } from "../stores/run";
import { DOING } from "./run-banner";

interface Props {
  readonly project: Project;
  readonly selected: string | undefined;
  onSelect(table: string): void;
}

export function TableList({ project, selected, onSelect }: Props) {
  const { tables, report, running } = useRun();
  return (
    <nav className="table-list" aria-label="Tables">
      <h2>Tables in {project.target.keyspace}</h2>
      {Object.keys(project.tables).map((name) => {
        const progress = tables.get(name);
        const result = running ? undefined : report?.tables[name];
        return (
          <button
            key={name}
            aria-current={name === selected}
            title={name}
            onClick={() => onSelect(name)}
          >
            <span className="name">{name}</span>
            <span className="standing">
              {result && plural(result.ledger.stored, "row")}
              {result && <Standing table={result} />}
              {progress &&
                (progress.finished ? FINISHED[progress.stage] : `${DOING[progress.stage]}…`)}
              {!result && !progress && (running ? "Waiting" : "Not checked")}
            </span>
            {progress && !progress.finished && (
              <progress aria-label={name} value={progress.fraction ?? 0} />
            )}
          </button>
        );
      })}
    </nav>
  );
}

const FINISHED = {
  extract: "Read",
  shape: "Shaped",
  check: "Checked",
  load: "Loaded",
  verify: "Compared",
} as const;

function Standing({ table: { findings, verified } }: { table: TableReport }) {
  if (findings.some(blocks)) return <span className="badge bad">blocked</span>;
  if (verified) return <span className="badge good">verified</span>;
  if (verified === false) return <span className="badge bad">different</span>;
  const losses = findings.filter(({ severity }) => severity !== "notice").length;
  return losses > 0 && <span className="badge warn">{plural(losses, "finding")}</span>;
}
