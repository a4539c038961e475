import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { build } from "electron-builder";
import { mustRun } from "../e2e/servers/processes";
import { type Runtime, desktopConfiguration } from "./desktop/configuration";

/** Usage: npm run package [-- --dir] [--out FOLDER]. It builds for the system that it runs on. */

function runtimeOf(executable: string): Runtime {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
  const version = mustRun(executable, ["--print", "process.versions.electron"], { env }).trim();
  return { folder: dirname(executable).replace(/\/[^/]+\.app\/Contents\/MacOS$/, ""), version };
}

const { dir, out = "release" } = parseArgs({
  options: { dir: { type: "boolean" }, out: { type: "string" } },
}).values;
const given = process.env.WIDEROW_ELECTRON;
await build({
  dir,
  publish: "never",
  config: desktopConfiguration(out, given ? runtimeOf(given) : undefined),
});
