import { type BrowserWindow, Menu, app, dialog, ipcMain } from "electron";
import type { HostEvent } from "../../app/host-contract";
import { Studio } from "../host/studio";
import { CALL_CHANNEL, EVENT_CHANNEL } from "./channels";
import { systemCipher } from "./cipher";
import { studioMenu } from "./menu";
import { ORIGIN, declareProtocol, servePages } from "./pages";
import { lockDown, openWindow } from "./window";

function emit(window: BrowserWindow, event: HostEvent): void {
  if (!window.isDestroyed()) window.webContents.send(EVENT_CHANNEL, event);
}

function hostFor(window: BrowserWindow, project: string | undefined): Studio {
  const studio = new Studio(
    {
      async chooseFile() {
        const filters = [{ name: "Widerow projects", extensions: ["json", "widerow"] }];
        const choice = await dialog.showOpenDialog(window, { filters, properties: ["openFile"] });
        return choice.filePaths[0];
      },
      cipher: systemCipher(),
      emit: (event) => emit(window, event),
    },
    project,
  );
  ipcMain.handle(CALL_CHANNEL, ({ senderFrame }, name: unknown, input: unknown) => {
    const ours =
      senderFrame === window.webContents.mainFrame && senderFrame.url.startsWith(`${ORIGIN}/`);
    if (!ours) throw new Error("Only the studio's own page may call the host.");
    return studio.answer(name, input);
  });
  return studio;
}

function confirmsQuit(window: BrowserWindow): boolean {
  const choice = dialog.showMessageBoxSync(window, {
    type: "warning",
    message: "A run is under way. Stop it and quit?",
    detail: "Rows that have been written stay in Cassandra, unverified.",
    buttons: ["Keep running", "Stop and quit"],
    defaultId: 0,
    cancelId: 0,
  });
  return choice === 1;
}

function start(project: string | undefined): BrowserWindow {
  lockDown();
  servePages();
  const window = openWindow();
  const studio = hostFor(window, project);
  Menu.setApplicationMenu(studioMenu((id) => emit(window, { kind: "command", id })));

  window.on("close", (event) => {
    if (studio.busy && !confirmsQuit(window)) event.preventDefault();
  });
  // The engine must have closed its workspace, and the local Cassandra stopped, before we exit.
  app.on("window-all-closed", () => app.quit());
  app.on("will-quit", (event) => {
    event.preventDefault();
    void studio.close().finally(() => app.exit());
  });
  return window;
}

export function openStudio(): void {
  let project = process.argv.slice(1).find((argument) => /\.(json|widerow)$/i.test(argument));
  let window: BrowserWindow | undefined;
  // macOS does not put a document among the arguments.
  app.on("open-file", (event, path) => {
    event.preventDefault();
    if (window) emit(window, { kind: "open", path });
    else project = path;
  });
  declareProtocol();
  void app.whenReady().then(() => (window = start(project)));
}
