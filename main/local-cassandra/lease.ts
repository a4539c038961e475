import { constants, copyFile, link, readFile, stat, writeFile } from "node:fs/promises";
import { uptime } from "node:os";
import * as z from "zod";
import { problemSchema } from "../../app/failure";
import { localStateSchema } from "../../app/host-contract";
import { inHome, jsonText, remove } from "../host/home";

/**
 * A keeper process runs the local Cassandra for as long as anyone holds a lease, which is an open
 * connection to it. So a window and a command can share one node, and a lease ends with its holder.
 */

/** Makes the desktop app a keeper. */
export const KEEPER_FLAG = "--keep-local-cassandra";

/** What a keeper tells each holder, one line of JSON at a time. */
const bulletinSchema = z.union([localStateSchema, z.object({ problem: problemSchema })]);
export type Bulletin = z.infer<typeof bulletinSchema>;

/** Gives nothing for a line that no keeper of this version writes. */
export function bulletinIn(line: string): Bulletin | undefined {
  try {
    return bulletinSchema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

const keeperRecordSchema = z.object({
  pid: z.number(),
  port: z.number(),
  javaPid: z.number().optional(),
});
export type KeeperRecord = z.infer<typeof keeperRecordSchema>;

/** Whoever creates this file is the keeper. */
export function keeperFile(): string {
  return inHome("cassandra", "keeper.json");
}

/** False if another keeper was first. A link appears whole, but not every disk has links. */
export async function claimKeeper(record: KeeperRecord): Promise<boolean> {
  const draft = `${keeperFile()}.${record.pid}`;
  await writeFile(draft, jsonText(record));
  try {
    await link(draft, keeperFile()).catch((error: NodeJS.ErrnoException) => {
      if (error.code === "EEXIST") throw error;
      return copyFile(draft, keeperFile(), constants.COPYFILE_EXCL);
    });
    return true;
  } catch {
    return false;
  } finally {
    await remove(draft);
  }
}

/** The record, and whether it dates from before the machine started, when its pids meant others. */
export async function readKeeper(): Promise<(KeeperRecord & { outdated: boolean }) | undefined> {
  const [text, facts] = await Promise.all([
    readFile(keeperFile(), "utf8"),
    stat(keeperFile()),
  ]).catch(() => []);
  if (text === undefined || !facts) return undefined;
  try {
    const outdated = facts.mtimeMs < Date.now() - uptime() * 1000;
    return { ...keeperRecordSchema.parse(JSON.parse(text)), outdated };
  } catch {
    return { pid: 0, port: 0, outdated: true };
  }
}
