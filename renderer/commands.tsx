import { COMMANDS, COMMAND_IDS, type CommandId, type StudioCommand } from "../app/commands";
import type { Description } from "../app/design";
import { diagramOf } from "../app/model/diagram";
import { snakeCase } from "../app/model/naming";
import { ConnectionDialog } from "./connections/connection-dialog";
import { focusedEditor } from "./console/editor-focus";
import { cancel, runInTab } from "./console/running";
import { openScript, saveScript } from "./console/script-files";
import { addTab, activeSession } from "./console/tabs";
import { callHost } from "./host";
import { ProjectDialog } from "./model/project-dialog";
import { Palette } from "./palette";
import { requestRun } from "./runs/request-run";
import { saveDiagram } from "./save-file";
import { SparkDialog } from "./spark/spark-dialog";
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
  spark: () => openDialog(<SparkDialog />),
  verify: () => requestRun("verify"),
  stop: stopRun,
  newCqlTab: () => addTab("cql"),
  openScript,
  saveScript,
  runStatement: () => runInTab(false),
  runScript: () => runInTab(true),
  cancelStatement: cancel,
};

function isAvailable(id: CommandId): boolean {
  const running = useRun.getState().running !== undefined;
  if (id === "palette") return true;
  if (id === "stop") return running;
  const { screen }: StudioCommand = COMMANDS[id];
  if (screen && screen !== useView.getState().screen) return false;
  if (id === "cancelStatement") return activeSession().busy !== undefined;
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
  const command = (id: CommandId): StudioCommand => COMMANDS[id];
  const bound = COMMAND_IDS.filter((id) => command(id).keys === keys);
  const id =
    bound.find((one) => command(one).screen && isAvailable(one)) ??
    bound.find((one) => !command(one).screen);
  if (!id || event.defaultPrevented) return;
  // On macOS, keys that the page leaves alone go on to the menu, which would start a migration.
  if (event.key === "Enter") event.preventDefault();
  if (useView.getState().dialog) return;
  if (isTyping() && (id === "undo" || id === "redo" || id === "stop")) return;
  event.preventDefault();
  if (command(id).screen && event.repeat) return;
  // What is being typed counts, so that a run never starts without it.
  const keepsFocus = command(id).screen || (id === "palette" && focusedEditor());
  if (isTyping() && !keepsFocus) (document.activeElement as HTMLElement).blur();
  perform(id);
}
