import type { LocalState } from "../app/host-contract";
import { paceText } from "./runs/run-progress";
import { save, useProjectStore } from "./stores/project";
import { useRun } from "./stores/run";
import { useSession } from "./stores/session";
import { useWaiting } from "./stores/view";

function localText(local: LocalState): string {
  if (local.kind === "running") return `running at ${local.address}`;
  return local.kind === "fetching" ? "fetching, which happens once" : local.kind;
}

export function StatusBar() {
  const local = useSession((session) => session.local);
  const latest = useRun((run) => run.latest);
  const waiting = useWaiting((count) => count > 0);
  const path = useProjectStore((state) => state.path);
  const saving = useProjectStore((state) => state.saving);
  return (
    <footer className="status-bar">
      <span className={`light ${local.kind}`} />
      <span>Local Cassandra: {localText(local)}</span>
      <span className="pace">
        {latest ? `${latest.subject}: ${paceText(latest)}` : waiting && "Reading the source…"}
      </span>
      <span className="path" title={path}>
        {path}
      </span>
      {typeof saving === "string" ? (
        path && <span className="saving">{saving === "saved" ? "Saved" : "Saving…"}</span>
      ) : (
        <button className="badge bad" role="alert" title={saving.hint} onClick={save}>
          Not saved: {saving.message} Try again
        </button>
      )}
    </footer>
  );
}
