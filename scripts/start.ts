import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { findElectron } from "./electron";

function giveUp(reason: string): never {
  console.error(`${reason}\nThe same job runs without a window: npm run demo`);
  process.exit(1);
}

const { DISPLAY, WAYLAND_DISPLAY, INIT_CWD } = process.env;
if (process.platform === "linux" && !DISPLAY && !WAYLAND_DISPLAY) {
  giveUp("There is no display to open the studio on.");
}
const electron =
  findElectron() ??
  giveUp("Electron could not be downloaded. WIDEROW_ELECTRON can name a copy that you have.");

// Chromium will not start its sandbox as root.
const flags = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
// An editor's terminal may have set this, which would start Electron as plain Node.
const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
const args = [resolve("dist/electron.cjs"), ...flags, ...process.argv.slice(2)];
const studio = spawn(electron, args, { env, cwd: INIT_CWD, stdio: "inherit" });
studio.on("error", (error) => giveUp(`${electron} did not start: ${error.message}`));
studio.on("exit", (status) => process.exit(status ?? 1));
for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => studio.kill(signal));
