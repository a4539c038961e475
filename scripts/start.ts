import { type ChildProcess, spawn } from "node:child_process";
import { resolve } from "node:path";
import { findElectron } from "./electron";

const { DISPLAY, WAYLAND_DISPLAY, INIT_CWD } = process.env;
const given = process.argv.slice(2);
let child: ChildProcess | undefined;

function launch(program: string, args: readonly string[]): ChildProcess {
  // An editor's terminal may have set this, which would start Electron as plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  child = spawn(program, args, { env, cwd: INIT_CWD, stdio: "inherit" });
  return child.on("exit", (status) => process.exit(status ?? 1));
}

function serveInstead(reason: string): void {
  console.error(`${reason}\nServing the studio to a browser instead.`);
  launch(process.execPath, [resolve("dist/cli.cjs"), "serve", ...given]);
}

function openWindow(electron: string): void {
  // Chromium will not start its sandbox as root.
  const flags = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  launch(electron, [resolve("dist/electron.cjs"), ...flags, ...given]).on("error", (error) =>
    serveInstead(`${electron} did not start: ${error.message}`),
  );
}

// Ctrl-C reaches the child by itself, and any signal heard twice ends it before it has tidied up.
// On Windows even the first that we send would.
for (const signal of ["SIGINT", "SIGTERM"] as const) {
  process.on(signal, () => process.platform === "win32" || child?.killed || child?.kill("SIGTERM"));
}

if (process.platform === "linux" && !DISPLAY && !WAYLAND_DISPLAY) {
  serveInstead("There is no display to open a window on.");
} else {
  const electron = findElectron();
  if (electron) openWindow(electron);
  else
    serveInstead(
      "Electron could not be downloaded. WIDEROW_ELECTRON can name a copy that you have.",
    );
}
