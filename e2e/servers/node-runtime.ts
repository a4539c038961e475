import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { cached, mustRun } from "./processes";

const isRunning = (major: number) => parseInt(process.versions.node) === major;

export function canHaveNode(major: number): boolean {
  return isRunning(major) || spawnSync("micromamba", ["--version"]).status === 0;
}

/** The folder of `node` and `npm` in a major version: those that run this, or conda-forge's. */
export function nodeFolder(major: number): string {
  if (isRunning(major)) return dirname(process.execPath);
  const folder = cached(`node-${major}`, (into) => {
    const place = ["--yes", "--prefix", join(into, "env"), "--channel", "conda-forge"];
    mustRun("micromamba", ["create", ...place, `nodejs=${major}`]);
  });
  return join(folder, "env", "bin");
}
