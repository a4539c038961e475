import { COMMANDS, COMMAND_IDS, type CommandId, type StudioCommand } from "../app/commands";
import { ConnectionDialog } from "./connections/connection-dialog";
import { focusedEditor } from "./console/editor-focus";
import { cancel, runInTab } from "./console/running";
import { openScript, saveScript } from "./console/script-files";
import { addTab, activeSession } from "./console/tabs";
import { callHost } from "./host";
import { exportDiagram } from "./model/export-diagram";
import { ProjectDialog } from "./model/project-dialog";
import { Palette } from "./palette";
import { requestRun } from "./runs/request-run";
import { SparkDialog } from "./spark/spark-dialog";
import { forgetCatalog } from "./stores/catalog";
import { connect, redo, undo, useProjectStore } from "./stores/project";
import { stopRun, useRun } from "./stores/run";
import { chooseProject, closeProject, useSession } from "./stores/session";
import { complain, openDialog, show, useView } from "./stores/view";
import { NewProjectDialog, OpenPathDialog } from "./welcome/project-dialogs";

export const isTyping = () =>
  document.activeElement?.matches("textarea, input:not([type=checkbox])") ?? false;

/** An editor and a text field each keep their own history. Under a dialog, the project stays. */
function followingFocus(command: "undo" | "redo", inProject: () => void): void {
  const inEditor = focusedEditor();
  if (inEditor) inEditor(command);
  else if (isTyping()) document.execCommand(command);
  else if (!useView.getState().dialog) inProject();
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

export function isAvailable(id: CommandId): boolean {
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
