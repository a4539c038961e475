import { CircleCheck, Info, LoaderCircle, OctagonAlert } from "lucide-react";
import type { Progress } from "../../app/progress";
import { addressOf, connectionOf, usedConnections } from "../../app/project/connections";
import type { Project } from "../../app/project/schema";
import { exitStatusOf } from "../../app/report";
import { verdictOf } from "../../app/verdict";
import { plural } from "../../app/words";
import { ProblemBanner } from "../parts/problem-banner";
import { useRun } from "../stores/run";
import { useSession } from "../stores/session";

export const DOING = {
  extract: "Reading",
  shape: "Shaping",
  check: "Checking",
  load: "Loading",
  verify: "Verifying",
} as const;

const STATUS_WORDS = {
  checked: "Checked",
  blocked: "Blocked",
  verified: "Verified",
  different: "Different",
  interrupted: "Stopped",
  failed: "Failed",
} as const;

function activity(latest: Progress | undefined, local: string): string {
  if (local === "fetching")
    return "Fetching Apache Cassandra. This happens once, and may take a few minutes.";
  if (local === "starting") return "Starting the local Cassandra…";
  if (!latest) return "Connecting…";
  const rows = latest.rows > 0 ? `: ${plural(latest.rows, "row")}` : "…";
  return `${DOING[latest.stage]} ${latest.subject}${rows}`;
}

/** What the run under way is doing, or else how the last one ended. */
export function RunBanner({ project }: { project: Project }) {
  const { running, stopping, latest, report } = useRun();
  const local = useSession((session) => session.local.kind);

  if (running) {
    return (
      <div className="banner plain" role="status">
        <LoaderCircle className="spinning" />
        <div>{stopping ? "Stopping…" : activity(latest, local)}</div>
      </div>
    );
  }
  if (!report) {
    const places = usedConnections(project).map(
      (name) => `${name} (${addressOf(connectionOf(project, name))})`,
    );
    return (
      <div className="banner plain" role="status">
        <Info />
        <div>Nothing has been read yet. Check and Migrate connect to {places.join(", ")}.</div>
      </div>
    );
  }
  if (report.error) return <ProblemBanner problem={report.error} outcome={verdictOf(report)} />;

  const good = exitStatusOf(report) === 0;
  return (
    <div className={`banner ${good ? "good" : "bad"}`} role="status">
      {good ? <CircleCheck /> : <OctagonAlert />}
      <div>
        <strong>{STATUS_WORDS[report.status]}.</strong> {verdictOf(report)}
        {report.notices.map((notice) => (
          <p className="muted" key={notice}>
            {notice}
          </p>
        ))}
      </div>
    </div>
  );
}
