import {
  Database,
  History,
  House,
  ListChecks,
  MessageCircleQuestion,
  Play,
  Redo2,
  Settings,
  Square,
  SquareTerminal,
  Undo2,
  Workflow,
  X,
} from "lucide-react";
import { useEffect } from "react";
import { perform } from "./commands";
import { ConnectionsScreen } from "./connections/connections-screen";
import { ConnectBanner } from "./connections/connect-banner";
import { ConsoleScreen } from "./console/console-screen";
import { ModelScreen } from "./model/model-screen";
import { Boundary } from "./parts/boundary";
import { IconButton } from "./parts/fields";
import { QueriesScreen } from "./queries/queries-screen";
import { RunsScreen } from "./runs/runs-screen";
import { StatusBar } from "./status-bar";
import { useProject, useProjectStore } from "./stores/project";
import { useRun } from "./stores/run";
import { useSession } from "./stores/session";
import { type Screen, show, useView } from "./stores/view";
import { Welcome } from "./welcome/welcome";
import "./shell.css";

const SCREENS = {
  model: { label: "Model", Icon: Workflow, Content: ModelScreen },
  queries: { label: "Queries", Icon: MessageCircleQuestion, Content: QueriesScreen },
  console: { label: "Console", Icon: SquareTerminal, Content: ConsoleScreen },
  connections: { label: "Connections", Icon: Database, Content: ConnectionsScreen },
  runs: { label: "Runs", Icon: History, Content: RunsScreen },
} as const;

const TOAST_MS = 9000;

export function Shell() {
  const started = useSession((session) => session.started);
  const path = useProjectStore((state) => state.path);
  const dialog = useView((view) => view.dialog);
  return (
    <div className="shell">
      {path ? <Studio key={path} /> : started ? <Welcome /> : <main />}
      <StatusBar />
      {dialog}
      <Toast />
    </div>
  );
}

function Studio() {
  const screen = useView((view) => view.screen);
  const running = useRun((run) => run.running !== undefined);
  const { Content, label } = SCREENS[screen];
  return (
    <div className="studio">
      <nav className="rail" aria-label="Screens">
        {(Object.keys(SCREENS) as Screen[]).map((id) => {
          const { Icon, label } = SCREENS[id];
          return (
            <button key={id} aria-current={id === screen} onClick={() => show(id)}>
              <Icon /> {label}
            </button>
          );
        })}
        <button className="last" disabled={running} onClick={() => perform("closeProject")}>
          <House /> Projects
        </button>
      </nav>
      <Toolbar screen={label} running={running} />
      <main>
        <ConnectBanner />
        <Boundary key={screen}>
          <Content />
        </Boundary>
      </main>
    </div>
  );
}

function Toolbar({ screen, running }: { screen: string; running: boolean }) {
  const { name, target } = useProject();
  const canUndo = useProjectStore((state) => state.past.length > 0);
  const canRedo = useProjectStore((state) => state.future.length > 0);
  const stopping = useRun((run) => run.stopping);
  return (
    <header className="toolbar">
      <h1>
        {name} <span className="muted">/ {screen}</span>
      </h1>
      <IconButton label="Undo" Icon={Undo2} disabled={!canUndo} onClick={() => perform("undo")} />
      <IconButton label="Redo" Icon={Redo2} disabled={!canRedo} onClick={() => perform("redo")} />
      <button className="button quiet target" onClick={() => perform("projectSettings")}>
        <Settings />{" "}
        <span>
          Target: {target.connection} / {target.keyspace}
        </span>
      </button>
      <button className="button" disabled={running} onClick={() => perform("check")}>
        <ListChecks /> Check
      </button>
      {running ? (
        <button
          key="stop"
          className="button main-action"
          disabled={stopping}
          onClick={() => perform("stop")}
        >
          <Square /> Stop
        </button>
      ) : (
        <button
          key="migrate"
          className="button primary main-action"
          onClick={() => perform("migrate")}
        >
          <Play /> Migrate
        </button>
      )}
    </header>
  );
}

function Toast() {
  const toast = useView((view) => view.toast);
  const dismiss = () => useView.setState({ toast: undefined });
  useEffect(() => {
    const timer = setTimeout(dismiss, TOAST_MS);
    return () => clearTimeout(timer);
  }, [toast]);
  return (
    toast && (
      <div className="toast" role="alert">
        {toast.text} <IconButton label="Dismiss" Icon={X} onClick={dismiss} />
      </div>
    )
  );
}
