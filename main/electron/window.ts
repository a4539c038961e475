import { join } from "node:path";
import { BrowserWindow, app, screen, session } from "electron";
import { ORIGIN } from "./pages";

/** No page of ours navigates, opens a window, asks for a permission or uses the network. */
export function lockDown(): void {
  app.on("web-contents-created", (_, contents) => {
    contents.on("will-navigate", (event) => event.preventDefault());
    contents.on("will-attach-webview", (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: "deny" }));
  });
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  defaultSession.setPermissionCheckHandler(() => false);
  defaultSession.setSpellCheckerLanguages([]);
  // The page saves reports and diagrams by downloading what it has made itself.
  const ours = [`${ORIGIN}/`, `blob:${ORIGIN}/`, "data:image/"];
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !ours.some((start) => url.startsWith(start)) }),
  );
}

export function openWindow(): BrowserWindow {
  const room = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    title: "Widerow",
    width: Math.min(1440, room.width),
    height: Math.min(900, room.height),
    minWidth: 960,
    minHeight: 600,
    show: false,
    webPreferences: {
      preload: join(__dirname, "preload.cjs"),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.once("ready-to-show", () => window.show());
  void window.loadURL(`${ORIGIN}/index.html`);
  return window;
}
