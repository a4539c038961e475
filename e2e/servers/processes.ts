import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";

export const LOOPBACK = "127.0.0.1";
const READY_PATIENCE_MS = 300_000;

/** Runs a program to its end, and fails with its output if it does. */
export function mustRun(
  program: string,
  args: readonly string[],
  options: SpawnOptions = {},
): string {
  const result = spawnSync(program, args, { ...options, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (result.status === 0) return String(result.stdout);
  const output = result.error?.message ?? `${result.stdout}\n${result.stderr}`.slice(-3000);
  throw new Error(`${program} ${args.join(" ")} failed:\n${output}`);
}

/** A folder that is filled once and then kept from one test run to the next. */
export function cached(name: string, fill: (folder: string) => void): string {
  const folder = join(
    process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"),
    "widerow-tests",
    name,
  );
  if (existsSync(join(folder, ".complete"))) return folder;
  console.error(`Fetching ${name} into ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  fill(folder);
  writeFileSync(join(folder, ".complete"), "");
  return folder;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, LOOPBACK);
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

export async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, LOOPBACK);
  return once(socket, "connect").then(() => Boolean(socket.destroy()));
}

/** The servers of one test run, with their data and logs in one folder. */
export class Processes {
  private readonly started: { child: ChildProcess; signal: NodeJS.Signals }[] = [];

  constructor(readonly folder: string) {}

  /** Starts a server, and gives a way to wait until it is ready. */
  start(name: string, program: string, args: readonly string[], options: SpawnOptions = {}) {
    const path = join(this.folder, `${name}.log`);
    const file = openSync(path, "a");
    const child = spawn(program, args, { ...options, stdio: ["ignore", file, file] });
    this.started.unshift({ child, signal: name === "postgres" ? "SIGINT" : "SIGTERM" });
    const log = () => readFileSync(path, "utf8");
    return {
      ended: new Promise((resolve) => child.once("exit", resolve)),
      async until<T>(probe: (log: string) => T | Promise<T>): Promise<NonNullable<T>> {
        const deadline = Date.now() + READY_PATIENCE_MS;
        while (isRunning(child) && Date.now() < deadline) {
          const result = await Promise.resolve(log())
            .then(probe)
            .catch(() => undefined);
          if (result) return result;
          await pause(200);
        }
        throw new Error(`${name} did not come up. It printed:\n${log().slice(-3000)}`);
      },
    };
  }

  async stop(): Promise<void> {
    for (const { child, signal } of this.started.splice(0)) {
      if (isRunning(child) && child.kill(signal)) await once(child, "exit");
    }
  }
}

function isRunning(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}
