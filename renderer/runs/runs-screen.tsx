import { History } from "lucide-react";
import { STATUS_TONES, runLabel } from "../../app/verdict";
import { perform } from "../commands";
import { Empty } from "../parts/empty";
import { ProblemBanner } from "../parts/problem-banner";
import { openRun, useRun } from "../stores/run";
import { RepairProposal } from "./repair-proposal";
import { RunProgress, spanOfSeconds } from "./run-progress";
import { RunResult } from "./run-result";
import "./runs.css";

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export function RunsScreen() {
  const running = useRun((run) => run.running !== undefined);
  const history = useRun((run) => run.history);
  const shown = useRun((run) => run.shown);
  const problem = useRun((run) => run.problem);
  const proposal = useRun((run) => run.proposal);
  return (
    <div className="runs">
      <nav className="pane" aria-label="Past runs">
        <div className="pane-head">
          <h2>Runs</h2>
          <button
            className="button small quiet"
            disabled={running}
            onClick={() => perform("verify")}
          >
            Verify now
          </button>
          <button
            className="button small quiet"
            disabled={running}
            onClick={() => perform("spark")}
          >
            On Spark…
          </button>
        </div>
        {history.map((run) => {
          const { id, status, startedAt, seconds } = run;
          return (
            <button
              key={id}
              className="item"
              aria-current={!running && id === shown?.run.id}
              disabled={running}
              onClick={() => openRun(id)}
            >
              <strong>{runLabel(run)}</strong>
              <span className={`badge ${STATUS_TONES[status]}`}>{status}</span>
              <span className="caption">
                {WHEN.format(new Date(startedAt))}
                {seconds !== undefined && `, ${spanOfSeconds(seconds)}`}
              </span>
            </button>
          );
        })}
      </nav>
      <section className="pane" aria-label="Run">
        {problem && <ProblemBanner problem={problem} />}
        {proposal ? (
          <RepairProposal tables={proposal} />
        ) : running ? (
          <RunProgress />
        ) : shown ? (
          <RunResult key={shown.run.id} {...shown} />
        ) : (
          <Empty title="No runs yet" Icon={History}>
            Check counts every loss on all the data and writes nothing. Migrate checks, creates the
            tables, loads them and reads them back.
          </Empty>
        )}
      </section>
    </div>
  );
}
