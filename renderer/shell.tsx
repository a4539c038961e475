import type { LocalState } from "../app/host-contract";
import { ProjectScreen } from "./project/project-screen";
import { useSession } from "./stores/session";
import { Welcome } from "./welcome/welcome";
import "./shell.css";

function localText(local: LocalState): string {
  if (local.kind === "running") return `running at ${local.address}`;
  return local.kind === "fetching" ? "fetching, which happens once" : local.kind;
}

export function Shell() {
  const { open, local } = useSession();
  return (
    <div className="shell">
      {open ? <ProjectScreen key={open.path} open={open} /> : <Welcome />}
      <footer className="status-bar">
        <span className={`light ${local.kind}`} />
        <span>Local Cassandra: {localText(local)}</span>
        <span className="path">{open?.path}</span>
      </footer>
    </div>
  );
}
