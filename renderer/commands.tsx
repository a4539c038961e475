import { COMMANDS, COMMAND_IDS, type CommandId, type StudioCommand } from "../app/commands";
import type { Description } from "../app/design";
import { diagramOf } from "../app/model/diagram";
import { snakeCase } from "../app/model/naming";
import { ConnectionDialog } from "./connections/connection-dialog";
import { focusedEditor } from "./console/editor-focus";
import { callHost } from "./host";
import { ProjectDialog } from "./model/project-dialog";
import { Palette } from "./palette";
import { requestRun } from "./runs/request-run";
import { saveDiagram } from "./save-file";
import { ask, forgetCatalog, relationsAmong } from "./stores/catalog";
import { connect, currentProject, redo, undo, useProjectStore } from "./stores/project";
import { stopRun, useRun } from "./stores/run";
import { chooseProject, closeProject, useSession } from "./stores/session";
import { complain, openDialog, show, useView } from "./stores/view";
import { NewProjectDialog, OpenPathDialog } from "./welcome/project-dialogs";

const isTyping = () =>
  document.activeElement?.matches("textarea, input:not([type=checkbox])") ?? false;

async function exportDiagram(format: "svg" | "png"): Promise<void> {
  const project = currentProject();
  const descriptions = new Map<string, Description>();
  for (const [name, source] of useProjectStore.getState().connected
    ? Object.entries(project.sources)
    : []) {
    descriptions.set(name, await ask("describe", { source }));
  }
  const [only, other] = Object.keys(project.tables);
  const diagram = diagramOf(
    project,
    descriptions,
    relationsAmong(project, descriptions),
    other ? undefined : only,
  );
  await saveDiagram(snakeCase(project.name), diagram, format);
}

/** An editor and a text field each keep their own history. */
function followingFocus(command: "undo" | "redo", inProject: () => void): void {
  const inEditor = focusedEditor();
  if (inEditor) inEditor(command);
  else if (isTyping()) document.execCommand(command);
  else inProject();
}

const ACTIONS: Readonly<Record<CommandId, () => unknown>> = {
  newProject: () => openDialog(<NewProjectDialog />),
  openProject: () =>
    useSession.getState().hasFileDialog ? chooseProject() : openDialog(<OpenPathDialog />),
  projectSettings: () => openDialog(<ProjectDialog />),
  closeProject,
  exportSvg: () => exportDiagram("svg"),
  exportPng: () => exportDiagram("png"),
  undo: () => followingFocus("undo", undo),
  redo: () => followingFocus("redo", redo),
  addConnection: () => openDialog(<ConnectionDialog />),
  palette: () => openDialog(<Palette ids={COMMAND_IDS.filter(isAvailable)} onChoose={perform} />),
  showModel: () => show("model"),
  showConnections: () => show("connections"),
  showRuns: () => show("runs"),
  showQueries: () => show("queries"),
  showConsole: () => show("console"),
  async resample() {
    await callHost("resample", {});
    forgetCatalog();
    connect();
  },
  check: () => requestRun("check"),
  migrate: () => requestRun("migrate"),
  verify: () => requestRun("verify"),
  stop: stopRun,
};

function isAvailable(id: CommandId): boolean {
  const running = useRun.getState().running !== undefined;
  if (id === "palette") return true;
  if (id === "stop") return running;
  if (id === "newProject" || id === "openProject") return !running;
  const needsIdle = id === "closeProject" || COMMANDS[id].menu === "Run";
  return useProjectStore.getState().project !== undefined && !(needsIdle && running);
}

export function perform(id: CommandId): void {
  if (isAvailable(id)) Promise.resolve().then(ACTIONS[id]).catch(complain);
}

function keysOf({ ctrlKey, metaKey, shiftKey, key }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key;
  return [(ctrlKey || metaKey) && "CmdOrCtrl", shiftKey && "Shift", name].filter(Boolean).join("+");
}

export function onKeyDown(event: KeyboardEvent): void {
  const keys = keysOf(event);
  const id = COMMAND_IDS.find((one) => (COMMANDS[one] as StudioCommand).keys === keys);
  if (!id || event.defaultPrevented || useView.getState().dialog) return;
  if (isTyping() && (id === "undo" || id === "redo" || id === "stop")) return;
  event.preventDefault();
  // What is being typed counts, so that a run never starts without it.
  if (isTyping()) (document.activeElement as HTMLElement).blur();
  perform(id);
}
