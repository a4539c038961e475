import { mkdtemp, readdir } from "node:fs/promises";
import { join } from "node:path";
import { inHome, privateFolder, remove } from "./home";
import { isAlive } from "./processes";

/** What cannot go now is no reason to fail a run. A later sweep tries again. */
const tidy = (folder: string) => remove(folder).catch(() => {});

/** Removes the folders that killed runs left behind, and gives the folder that holds them all. */
export async function sweepWorkspaces(): Promise<string> {
  const parent = await privateFolder(inHome("workspaces"));
  for (const name of await readdir(parent)) {
    const owner = /^(\d+)-/.exec(name)?.[1];
    if (owner && !isAlive(Number(owner))) await tidy(join(parent, name));
  }
  return parent;
}

/**
 * Lends `work` a folder that no other run can share, and removes it afterwards, since it holds a
 * copy of users' data.
 */
export async function withWorkspace<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(await sweepWorkspaces(), `${process.pid}-`));
  try {
    return await work(folder);
  } finally {
    await tidy(folder);
  }
}
