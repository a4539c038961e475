import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { type Socket, connect } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { Failure, failureOf } from "../../app/failure";
import type { LocalState } from "../../app/host-contract";
import { inHome, privateFolder, remove } from "../host/home";
import { isAlive, withoutSecrets } from "../host/processes";
import { LOOPBACK } from "./launch";
import { KEEPER_FLAG, bulletinIn, keeperFile, readKeeper } from "./lease";
import { findTools } from "./requirements";

const ATTEMPTS = 400;
const RETRY_MS = 100;

/** This process's hold on the local Cassandra, which runs while anyone holds it (see lease.ts). */
export class LocalCassandra {
  state: LocalState = { kind: "stopped" };
  private address: Promise<string> | undefined;
  private lease: { readonly socket: Socket; readonly ended: Promise<unknown> } | undefined;
  private wanted = false;

  constructor(private readonly onState: (state: LocalState) => void) {}

  /** Starts the node, or joins the one that runs, and gives its address once it takes queries. */
  start(): Promise<string> {
    this.wanted = true;
    this.address ??= this.acquire().catch((error: unknown) => {
      this.address = undefined;
      throw error;
    });
    return this.address;
  }

  /** A node that has never run holds nothing, so a check need not fetch and start it. */
  get used(): boolean {
    return this.address !== undefined || existsSync(inHome("cassandra", "store"));
  }

  async startIfUsed(): Promise<string> {
    if (this.used) return this.start();
    await findTools();
    throw new Failure(
      "local-cassandra",
      "The local Cassandra has not been used yet, so it is empty.",
    );
  }

  /** Lets go. If no one else holds the node, this waits until it has stopped. */
  async release(): Promise<void> {
    this.wanted = false;
    this.lease?.socket.end();
    await this.lease?.ended;
  }

  private async acquire(): Promise<string> {
    await privateFolder(inHome("cassandra"));
    let starting = false;
    for (let attempt = 0; attempt < ATTEMPTS && this.wanted; attempt++) {
      const keeper = await readKeeper();
      if (!keeper) {
        if (!starting) await startKeeper(() => (starting = false));
        starting = true;
      } else if (!keeper.outdated && isAlive(keeper.pid)) {
        const address = this.wanted && (await this.hold(keeper.port));
        if (address) return address;
      } else if (keeper.outdated || !keeper.javaPid || !isAlive(keeper.javaPid)) {
        // A killed keeper leaves its record. Its node must be gone before another opens the data.
        await remove(keeperFile());
      }
      await pause(RETRY_MS);
    }
    if (!this.wanted) throw new Failure("interrupted", "The local Cassandra's start was stopped.");
    throw stuck("The local Cassandra did not start.");
  }

  /** Gives nothing if the keeper went away before its node was up, as one that was stopping does. */
  private hold(port: number): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      const socket = connect(port, LOOPBACK);
      let hasRun = false;
      const ended = new Promise((closed) => socket.on("close", closed)).then(() => {
        // Until then `address` is the attempt that is still under way.
        if (hasRun) this.address = undefined;
        this.become({ kind: "stopped" });
        resolve(undefined);
      });
      this.lease = { socket, ended };
      createInterface({ input: socket })
        .on("error", () => socket.destroy())
        .on("line", (line) => {
          const bulletin = bulletinIn(line);
          if (!bulletin) {
            socket.destroy();
            return reject(
              stuck(`Another program answers for the local Cassandra on port ${port}.`),
            );
          }
          if ("problem" in bulletin) return reject(failureOf(bulletin.problem));
          this.become(bulletin);
          if (bulletin.kind !== "running") return;
          hasRun = true;
          resolve(bulletin.address);
        });
    });
  }

  private become(state: LocalState): void {
    if (state.kind === this.state.kind) return;
    this.state = state;
    this.onState(state);
  }
}

function stuck(message: string): Failure {
  const hint = `If no Widerow is running, delete ${keeperFile()} and try again.`;
  return new Failure("local-cassandra", message, { hint });
}

/** A desktop package cannot be run as plain Node, so there the keeper is the app, with no window. */
function keeperArguments(): string[] {
  if (!process.versions.electron) return [join(__dirname, "keeper.cjs")];
  const sandbox = process.argv.filter((argument) => argument === "--no-sandbox");
  return [join(__dirname, "electron.cjs"), KEEPER_FLAG, ...sandbox];
}

/** In a process group of its own, so that a Ctrl-C meant for us leaves it time to stop the node. */
async function startKeeper(onExit: () => void): Promise<void> {
  // The keeper looks for itself. This fails first, before it has announced a fetch or a start.
  await findTools();
  const env = { ...withoutSecrets(), WIDEROW_HOME: inHome() };
  const options = { env, detached: true, stdio: "ignore", windowsHide: true } as const;
  spawn(process.execPath, keeperArguments(), options)
    .on("exit", onExit)
    .on("error", onExit)
    .unref();
}
