import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { open, readdir } from "node:fs/promises";
import { join } from "node:path";
import { type Checkpoint, cannotResume, checkpointSchema } from "../../app/checkpoint";
import { Failure, messageOf } from "../../app/failure";
import { heldHere, isHeld } from "./holders";
import { inHome, move, privateFolder, readStored, remove, writeWhole } from "./home";

/**
 * A migration's workspace outlives it, so that it can be resumed. The folder's name is its lock:
 * `migration.PROJECT.RUN.HOLDER`. It is taken by renaming it, which only one process can do, and
 * it is free once its holder is `nobody` or has died.
 */

interface Found {
  readonly folder: string;
  /** The latest run that worked in it. */
  readonly run: string;
  /** The process that holds it. */
  readonly pid?: number;
}

const NOBODY = "nobody";
const checkpointIn = (folder: string) => join(folder, "checkpoint.json");

function prefixOf(project: string): string {
  return `migration.${createHash("sha256").update(project).digest("hex").slice(0, 16)}.`;
}

function folderOf(project: string, run: string, holder = `${process.pid}-${Date.now()}`): string {
  return inHome("workspaces", `${prefixOf(project)}${run}.${holder}`);
}

function holderOf(folder: string, holder: string): number | undefined {
  const [pid = NaN, since = NaN] = holder.split("-").map(Number);
  return isHeld(folder, pid, since) ? pid : undefined;
}

/** The latest first. */
async function workspacesOf(project: string): Promise<Found[]> {
  const names = await readdir(inHome("workspaces")).catch(() => []);
  return names
    .filter((name) => name.startsWith(prefixOf(project)))
    .sort()
    .reverse()
    .map((name) => {
      const [, , run = "", holder = NOBODY] = name.split(".");
      const folder = inHome("workspaces", name);
      return { folder, run, pid: holderOf(folder, holder) };
    });
}

const hasCheckpoint = ({ folder }: Found) => existsSync(checkpointIn(folder));

/** The id of the run that a resume would go on with. */
export async function resumableRun(project: string): Promise<string | undefined> {
  const latest = (await workspacesOf(project)).find(hasCheckpoint);
  return latest?.pid === undefined ? latest?.run : undefined;
}

/** Removes the workspaces of a project that no run holds, but for those that `spare` says to. */
export async function discardWorkspaces(
  project: string,
  spare: (checkpoint: Checkpoint | undefined) => boolean = () => false,
): Promise<void> {
  for (const found of await workspacesOf(project)) {
    if (found.pid !== undefined) continue;
    if (spare(await readStored(checkpointIn(found.folder), checkpointSchema))) continue;
    await (await KeptWorkspace.take(project, found))?.remove();
  }
}

export class KeptWorkspace {
  private constructor(
    private readonly project: string,
    private run: string,
    private path: string,
  ) {}

  static async create(project: string, run: string): Promise<KeptWorkspace> {
    const folder = folderOf(project, run);
    heldHere.add(folder);
    await privateFolder(folder);
    return new KeptWorkspace(project, run, folder);
  }

  /** Gives nothing if another process was quicker. */
  static async take(project: string, found: Found): Promise<KeptWorkspace | undefined> {
    const workspace = new KeptWorkspace(project, found.run, found.folder);
    try {
      await workspace.passTo(found.run);
      return workspace;
    } catch (error) {
      if (!existsSync(found.folder)) return undefined;
      throw new Failure("workspace", `${found.folder} cannot be taken: ${messageOf(error)}`);
    }
  }

  /** Takes the workspace of a project's latest migration that did not end. */
  static async latest(project: string): Promise<KeptWorkspace> {
    const all = await workspacesOf(project);
    const found = all.find((one) => one.pid !== undefined) ?? all.find(hasCheckpoint);
    if (!found) {
      throw new Failure(
        "usage",
        "There is nothing to resume: no migration of this project is unfinished.",
        {
          hint: "A migration can be resumed if it was interrupted or failed after it had begun to read.",
        },
      );
    }
    const taken = found.pid === undefined && (await KeptWorkspace.take(project, found));
    if (taken) return taken.tidied();
    const where = found.pid === undefined ? "another process" : `process ${found.pid}`;
    throw new Failure("usage", `A migration of this project is under way, in ${where}.`, {
      hint: "Wait for it to end, or stop it.",
    });
  }

  /** Removes the scratch files that a crash left. */
  private async tidied(): Promise<this> {
    for (const name of await readdir(this.path)) {
      if (/^(checkpoint\.json$|workspace\.duckdb)/.test(name)) continue;
      await remove(join(this.path, name));
    }
    return this;
  }

  get folder(): string {
    return this.path;
  }

  get resumable(): boolean {
    return existsSync(checkpointIn(this.path));
  }

  async checkpoint(): Promise<Checkpoint> {
    const checkpoint = await readStored(checkpointIn(this.path), checkpointSchema);
    if (checkpoint) return checkpoint;
    throw cannotResume("its checkpoint is damaged, or is from another version of Widerow");
  }

  async keep(checkpoint: Checkpoint): Promise<void> {
    await writeWhole(checkpointIn(this.path), JSON.stringify(checkpoint));
    // A new name lasts through a power cut only once its folder is on the disk. Windows needs none.
    const folder = await open(this.path, "r").catch(() => undefined);
    await folder?.sync().catch(() => {});
    await folder?.close();
  }

  async passTo(run: string, holder?: string): Promise<void> {
    const [from, to] = [this.path, folderOf(this.project, run, holder)];
    heldHere.add(to);
    await move(from, to);
    if (from !== to) heldHere.delete(from);
    [this.path, this.run] = [to, run];
  }

  /** Where even that fails, as on a full disk, it is free all the same once this process has let go. */
  async release(): Promise<void> {
    await this.passTo(this.run, NOBODY).catch(() => {});
    heldHere.delete(this.path);
  }

  /** The checkpoint goes first, so that a crash leaves nothing half removed to resume. */
  async remove(): Promise<void> {
    try {
      await remove(checkpointIn(this.path));
      await remove(this.path);
    } finally {
      heldHere.delete(this.path);
    }
  }
}
