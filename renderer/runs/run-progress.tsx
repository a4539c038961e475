import { LoaderCircle } from "lucide-react";
import { figure, plural } from "../../app/words";
import { useProject } from "../stores/project";
import { type Pace, useRun } from "../stores/run";
import { useSession } from "../stores/session";

const STAGES = {
  extract: ["Reading", "Read"],
  shape: ["Shaping", "Shaped"],
  check: ["Checking", "Checked"],
  load: ["Loading", "Loaded"],
  verify: ["Verifying", "Compared"],
} as const;

const LOCAL_NEWS: Readonly<Record<string, string>> = {
  fetching: "Fetching Apache Cassandra. This happens once, and may take a few minutes.",
  starting: "Starting the local Cassandra…",
};

export function spanOfSeconds(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function paceText({ stage, rows, finished, rate, secondsLeft }: Pace): string {
  const parts = [
    STAGES[stage][finished ? 1 : 0],
    (rows > 0 || finished) && plural(rows, "row"),
    !finished && rate && `${figure(rate)} a second`,
    !finished && secondsLeft && `${spanOfSeconds(secondsLeft)} left`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** The run under way: each source and table with its stage. */
export function RunProgress() {
  const project = useProject();
  const { running, stopping, sources, tables } = useRun();
  const local = useSession((session) => session.local.kind);
  const doing = { check: "Checking", migrate: "Migrating", verify: "Verifying" }[
    running ?? "check"
  ];
  const lines = [
    ...sources,
    ...Object.keys(project.tables).map((name) => [name, tables.get(name)] as const),
  ];
  return (
    <>
      <div className="banner plain" role="status">
        <LoaderCircle className="spinning" />
        <div>
          {stopping
            ? "Stopping, once the writes under way are answered…"
            : (LOCAL_NEWS[local] ?? `${doing}…`)}
        </div>
      </div>
      <div className="run-body">
        {lines.map(([name, pace], index) => (
          <div className="pace-line" key={index}>
            <strong className="cut">{index < sources.size ? `Source ${name}` : name}</strong>
            <span className="muted">{pace ? paceText(pace) : "Waiting"}</span>
            <progress aria-label={name} value={pace?.fraction ?? 0} />
          </div>
        ))}
      </div>
    </>
  );
}
