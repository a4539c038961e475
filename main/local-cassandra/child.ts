import { execFile, spawn } from "node:child_process";
import { createWriteStream } from "node:fs";
import { createInterface } from "node:readline";

/** How long a program gets to end by itself before it is killed. */
const GRACE_MS = 30_000;

export interface Child {
  readonly pid: number | undefined;
  /** The exit status, or nothing if a signal ended it or it never started. */
  readonly ended: Promise<number | undefined>;
  lastError(): string;
}

interface ChildOptions {
  readonly folder: string;
  readonly log: string;
  /** Asks the program to end. */
  readonly signal: AbortSignal;
  onLine?(line: string): void;
}

/** Starts a program that cannot outlive this process, even if this one is killed outright. */
export function startChild(program: string, args: readonly string[], options: ChildOptions): Child {
  const { folder, signal, onLine } = options;
  // Windows runs a .cmd file only through its shell. No argument here comes from a user.
  const shell = program.endsWith(".cmd");
  const child = spawn(shell ? `"${program}"` : program, args, {
    cwd: folder,
    shell,
    stdio: ["ignore", "pipe", "pipe"],
    windowsHide: true,
  });
  const watchdog = child.pid === undefined ? undefined : startWatchdog(child.pid);

  const log = createWriteStream(options.log).on("error", () => {});
  let firstError: string | undefined;
  let lastLine = "it printed nothing";
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on("line", (line) => {
      log.write(`${line}\n`);
      if (/^\[?ERROR|^Exception/.test(line)) firstError ??= line;
      if (line.trim()) lastLine = line;
      onLine?.(line);
    });
  }

  const stop = () => {
    // On Windows, ending the shell alone would leave running what it has started.
    if (shell) execFile("taskkill", ["/pid", String(child.pid), "/t", "/f"], { windowsHide: true });
    else child.kill();
    setTimeout(() => child.kill("SIGKILL"), GRACE_MS).unref();
  };
  if (signal.aborted) stop();
  signal.addEventListener("abort", stop);
  const ended = new Promise<number | undefined>((resolve) => {
    child.on("error", (error) => (lastLine = error.message));
    child.on("close", (status) => {
      signal.removeEventListener("abort", stop);
      watchdog?.kill("SIGKILL");
      log.end(() => resolve(status ?? undefined));
    });
  });
  return { pid: child.pid, ended, lastError: () => firstError ?? lastLine };
}

/**
 * A shell that waits for its input to close, which happens when this process ends in any way, and
 * then ends the program. Windows needs none: there Node's children end with it.
 */
function startWatchdog(pid: number) {
  if (process.platform === "win32") return undefined;
  const script = 'read -r _; kill "$1"';
  const stdio = ["pipe", "ignore", "ignore"] as ["pipe", "ignore", "ignore"];
  return spawn("/bin/sh", ["-c", script, "widerow-watchdog", String(pid)], { stdio });
}
