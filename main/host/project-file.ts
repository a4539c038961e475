import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { Failure, messageOf } from "../../app/failure";
import { parseProject } from "../../app/project/parse";
import type { Project } from "../../app/project/schema";

export interface LoadedProject {
  readonly path: string;
  readonly project: Project;
}

/** Reads a project file. It connects to nothing and reads no other file. */
export async function loadProject(given: string): Promise<LoadedProject> {
  const path = resolve(given);
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "ENOENT" ? "it does not exist" : messageOf(error);
    throw new Failure("not-found", `The project ${path} cannot be read: ${cause}.`);
  });
  return { path, project: parseProject(decoded(bytes, given), given) };
}

/** Windows' editors and shells add a byte-order mark, and some write UTF-16. */
function decoded(bytes: Buffer, file: string): string {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Failure("project", "The project is not UTF-8 text.", { place: file });
  }
}
