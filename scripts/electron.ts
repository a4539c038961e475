import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const PACKAGE = resolve("node_modules/electron");

function installed(): string | undefined {
  const note = join(PACKAGE, "path.txt");
  const path = existsSync(note) ? join(PACKAGE, "dist", readFileSync(note, "utf8")) : undefined;
  return path && existsSync(path) ? path : undefined;
}

/** The executable that WIDEROW_ELECTRON names, or else the official one, downloaded if need be. */
export function findElectron(): string | undefined {
  const known = process.env.WIDEROW_ELECTRON || installed();
  if (known) return known;
  console.error("Downloading Electron...");
  // Its installer needs Node 22.12, which npm can supply for that one command.
  const recent = process.versions.node.localeCompare("22.12", "en", { numeric: true }) >= 0;
  const node = recent ? "node" : "npx --yes --package node@24 -- node";
  const { stderr } = spawnSync(`${node} node_modules/electron/install.js`, {
    shell: true,
    encoding: "utf8",
  });
  if (!installed()) console.error(stderr.split("\n").find((line) => /error/i.test(line)) ?? "");
  return installed();
}
