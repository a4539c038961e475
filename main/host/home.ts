import { randomBytes } from "node:crypto";
import { mkdir, open, readFile, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import type { z } from "zod";
import { Failure, messageOf } from "../../app/failure";

/** A path inside the folder where Widerow keeps everything. */
export function inHome(...segments: string[]): string {
  return resolve(process.env.WIDEROW_HOME || join(homedir(), ".widerow"), ...segments);
}

/** Makes a folder that only its owner can enter, since what Widerow keeps holds users' data. */
export async function privateFolder(path: string): Promise<string> {
  try {
    await mkdir(path, { recursive: true, mode: 0o700 });
    return path;
  } catch (error) {
    throw new Failure("workspace", `Widerow cannot make its folder: ${messageOf(error)}`, {
      hint: "Set WIDEROW_HOME to a folder that you can write to.",
    });
  }
}

/** Windows refuses to rename or remove what a reader or a virus scanner has open for a moment. */
const PATIENCE = { maxRetries: 5, retryDelay: 100 };

export async function move(from: string, to: string): Promise<void> {
  for (let retry = 1; ; retry++) {
    try {
      return await rename(from, to);
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      if (retry > PATIENCE.maxRetries || !/^E(PERM|ACCES|BUSY)$/.test(code)) throw error;
      await pause(retry * PATIENCE.retryDelay);
    }
  }
}

/** Removes a file, or a folder with all that is in it, if it is there. */
export function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, ...PATIENCE });
}

/** Writes a file so that a reader, or a crash, finds all of it or none. */
export async function writeWhole(
  path: string,
  content: string | Buffer,
  mode = 0o600,
): Promise<void> {
  const draft = `${path}.${randomBytes(4).toString("hex")}.tmp`;
  try {
    const file = await open(draft, "wx", mode);
    try {
      // The umask has narrowed the mode. Some file systems have no modes to set.
      await file.chmod(mode).catch(() => {});
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await move(draft, path);
  } catch (error) {
    await remove(draft).catch(() => {});
    throw new Failure("workspace", `${path} cannot be written: ${messageOf(error)}`);
  }
}

/** Gives nothing for a file that is missing, damaged or of another format. */
export function readStored<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  return readFile(path, "utf8")
    .then((text) => schema.parse(JSON.parse(text)))
    .catch(() => undefined);
}

/** Starts each piece of work when the one before it has ended, however that ended. */
export function inTurn(): <T>(work: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const done = last.then(work);
    last = done.catch(() => {});
    return done;
  };
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
