// Behind every npm script: installs and builds if it must, then runs the task.
// It is the one file of plain JavaScript, since it has to run before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const task = process.argv[2];

/** @param {string[]} inputs */
const digestOf = (inputs) => createHash("sha256").update(inputs.join("\n")).digest("hex");

/**
 * Runs `command` unless the stamp says that it was run for the same inputs. Its output goes to
 * standard error, since standard output is for a command's results.
 * @param {string} stamp
 * @param {string[]} inputs
 * @param {string} news
 * @param {string} command
 */
function unlessDone(stamp, inputs, news, command) {
  const path = join(root, stamp);
  const digest = digestOf(inputs);
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return;
  console.error(news);
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) {
    console.error(`"${command}" failed. Run it yourself to see more.`);
    process.exit(1);
  }
  writeFileSync(path, digest);
}

/** @param {string} folder */
function versionsOfFiles(folder) {
  const names = readdirSync(join(root, folder), { recursive: true, encoding: "utf8" });
  return names.sort().flatMap((name) => {
    const file = statSync(join(root, folder, name));
    return file.isFile() && !name.includes(".test.")
      ? [`${name} ${file.size} ${file.mtimeMs}`]
      : [];
  });
}

const lock = readFileSync(join(root, "package-lock.json"), "utf8");
const sources = ["app", "engine", "main", "renderer", "scripts"].flatMap(versionsOfFiles);
// npm runs "prepare" after it has installed, and before it packs a checkout or a git URL.
if (task !== "prepare" || !existsSync(join(root, "node_modules/tsx"))) {
  unlessDone(
    "node_modules/.installed",
    [lock],
    "Installing packages...",
    "npm ci --include=dev --global=false --dry-run=false --loglevel=error",
  );
} else if (process.env.npm_command === "ci" || process.env.npm_command === "install") {
  writeFileSync(join(root, "node_modules/.installed"), digestOf([lock]));
}
unlessDone(
  "dist/.built",
  [lock, ...sources],
  "Building Widerow...",
  "node node_modules/tsx/dist/cli.mjs scripts/build.ts",
);

process.argv.splice(2, 1);
if (task === "cli") {
  // npm runs scripts in the checkout, but the user's paths start where they typed the command.
  process.chdir(process.env.INIT_CWD ?? ".");
  await import(pathToFileURL(join(root, "dist/cli.cjs")).href);
} else if (task !== "build" && task !== "prepare") {
  const { tsImport } = await import("tsx/esm/api");
  await tsImport(`./${task}.ts`, import.meta.url);
}
