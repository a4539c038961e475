import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { postgresPrograms } from "../e2e/servers/oracle";
import { mustRun } from "../e2e/servers/processes";

export type Need = "java" | "oracle" | "display" | "browser";

const runs = (program: string, ...args: string[]) => spawnSync(program, args).status === 0;
const hasLibrary = (name: string) =>
  spawnSync("/sbin/ldconfig", ["-p"], { encoding: "utf8" }).stdout?.includes(name) ?? false;

export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const usual = folders.flatMap((folder) => names.map((name) => join(folder, name)));
  return process.env.TEST_CHROMIUM ?? usual.find((path) => existsSync(path));
}

/** Debian's packages for each need, each with a way to see that the machine has it already. */
const PACKAGES: Readonly<Record<Need, Readonly<Record<string, () => boolean>>>> = {
  java: {
    "openjdk-17-jre-headless": () => runs("java", "-version"),
    maven: () => runs("mvn", "--version"),
    openssl: () => runs("openssl", "version"),
  },
  oracle: {
    "python3-venv": () => runs("python3", "-c", "import venv, ensurepip"),
    "postgresql-15 postgresql-15-orafce": () => postgresPrograms() !== undefined,
  },
  browser: { chromium: () => findChromium() !== undefined },
  display:
    process.platform === "linux"
      ? {
          xvfb: () => runs("Xvfb", "-help"),
          "libgtk-3-0": () => hasLibrary("libgtk-3.so"),
          libnss3: () => hasLibrary("libnss3.so"),
          libasound2: () => hasLibrary("libasound.so"),
          libgbm1: () => hasLibrary("libgbm.so"),
        }
      : {},
};

function missing(need: Need): string[] {
  return Object.entries(PACKAGES[need]).flatMap(([names, has]) => (has() ? [] : names.split(" ")));
}

/** Installs what is missing where it may, and gives the packages that are still missing. */
export function provide(need: Need): string[] {
  const packages = missing(need);
  const mayInstall = process.getuid?.() === 0 && existsSync("/etc/debian_version");
  if (packages.length === 0 || !mayInstall) return packages;
  console.error(`Installing system packages: ${packages.join(" ")}`);
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  mustRun("apt-get", ["update"], { env });
  mustRun("apt-get", ["install", "--yes", ...packages], { env });
  return missing(need);
}
