import { mkdir, rename, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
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

/** Writes a file so that a reader, or a crash, finds all of it or none. */
export async function writeWhole(path: string, text: string): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  await writeFile(draft, text, { mode: 0o600 });
  await rename(draft, path);
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
