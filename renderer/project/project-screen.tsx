import { ChevronLeft, GitCompareArrows, ListChecks, Play, RotateCw, Square } from "lucide-react";
import { useState } from "react";
import type { Command } from "../../app/engine-contract";
import type { OpenProject } from "../../app/host-contract";
import { ProblemBanner } from "../parts/problem-banner";
import { stopRun, useRun } from "../stores/run";
import { closeProject, reloadProject, run, useSession } from "../stores/session";
import { PasswordDialog } from "./password-dialog";
import { RunBanner } from "./run-banner";
import { TableList } from "./table-list";
import { TableView } from "./table-view";
import "./project.css";

export function ProjectScreen({ open }: { open: OpenProject }) {
  const { project, locked } = open;
  const problem = useSession((session) => session.problem);
  const running = useRun((state) => state.running !== undefined);
  const stopping = useRun((state) => state.stopping);
  const [chosen, choose] = useState<string>();
  const [awaitingPasswords, setAwaitingPasswords] = useState<Command>();

  const tables = Object.entries(project.tables);
  const [name, table] = tables.find(([one]) => one === chosen) ?? tables[0] ?? [];
  const start = (command: Command) =>
    locked.length > 0 ? setAwaitingPasswords(command) : run(command);

  return (
    <div className="project">
      <header className="toolbar">
        <button className="button quiet" disabled={running} onClick={closeProject}>
          <ChevronLeft /> Projects
        </button>
        <h1>{project.name}</h1>
        <button
          className="button quiet"
          disabled={running}
          onClick={reloadProject}
          title="Read the project file again"
        >
          <RotateCw /> Reload
        </button>
        <button className="button" disabled={running} onClick={() => start("check")}>
          <ListChecks /> Check
        </button>
        <button className="button" disabled={running} onClick={() => start("verify")}>
          <GitCompareArrows /> Verify
        </button>
        {running ? (
          <button key="stop" className="button main-action" disabled={stopping} onClick={stopRun}>
            <Square /> Stop
          </button>
        ) : (
          <button
            key="migrate"
            className="button primary main-action"
            onClick={() => start("migrate")}
          >
            <Play /> Migrate
          </button>
        )}
      </header>
      <div className="banners">
        {problem && <ProblemBanner problem={problem} />}
        <RunBanner project={project} />
      </div>
      <TableList project={project} selected={name} onSelect={choose} />
      {name && table ? (
        <TableView keyspace={project.target.keyspace} name={name} table={table} />
      ) : (
        <main className="empty">
          <strong>This project has no tables</strong>
          Add one to the project file, then press Reload.
        </main>
      )}
      {awaitingPasswords && (
        <PasswordDialog
          open={open}
          onClose={(secrets) => {
            setAwaitingPasswords(undefined);
            if (secrets) void run(awaitingPasswords, secrets);
          }}
        />
      )}
    </div>
  );
}
