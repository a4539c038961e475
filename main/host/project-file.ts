import { createReadStream } from "node:fs";
import { realpath, stat, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { Failure, messageOf } from "../../app/failure";
import { snakeWords } from "../../app/model/naming";
import { LARGEST_PROJECT, parseProject, projectTooLarge } from "../../app/project/parse";
import { PROJECT_FORMAT, type Project, type Table } from "../../app/project/schema";
import { listed } from "../../app/words";
import { inHome, privateFolder, writeWhole } from "./home";

export interface LoadedProject {
  readonly path: string;
  readonly project: Project;
}

/** Reads a project file. It connects to nothing and reads no other file. */
export async function loadProject(given: string): Promise<LoadedProject> {
  const path = resolve(given);
  const bytes = await buffer(createReadStream(path, { end: LARGEST_PROJECT })).catch(
    (error: NodeJS.ErrnoException) => {
      const cause = error.code === "ENOENT" ? "it does not exist" : messageOf(error);
      throw new Failure("not-found", `The project ${path} cannot be read: ${cause}.`);
    },
  );
  if (bytes.length > LARGEST_PROJECT) throw projectTooLarge(given);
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

export function tableNamed(project: Project, name: string): Table {
  const table = Object.hasOwn(project.tables, name) ? project.tables[name] : undefined;
  if (table) return table;
  const hint = `Its tables are: ${listed(Object.keys(project.tables)) || "none"}.`;
  throw new Failure("usage", `The project has no table "${name}".`, { hint });
}

/** The project as its file would give it, with its fields in the schema's order. */
export function validated(project: unknown, file: string): Project {
  return parseProject(JSON.stringify(project), file);
}

function isDefault(field: string, value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  return (field === "timeZone" && value === "UTC") || (field === "static" && value === false);
}

export function projectText(project: Project): string {
  const lean = (field: string, value: unknown) => (isDefault(field, value) ? undefined : value);
  return `${JSON.stringify(project, lean, 2)}\n`;
}

/** The file keeps its permissions, and a link to it stays a link. */
export async function writeProject({ path, project }: LoadedProject): Promise<void> {
  const real = await realpath(path).catch(() => path);
  const existing = await stat(real).catch(() => undefined);
  await writeWhole(real, projectText(project), existing && existing.mode & 0o777);
}

/** Leaves room, within Cassandra's 48 characters, for a prefix. */
const LONGEST_STEM = 40;

function keyspaceFor(name: string): string {
  const stem = snakeWords(name).slice(0, LONGEST_STEM).replace(/_$/, "") || "project";
  return /^(\d|system(_|$))/.test(stem) ? `my_${stem}` : stem;
}

/** Writes an empty project under a file name that is free, and gives its path. */
export async function createProject(given: string): Promise<string> {
  const name = given.trim();
  if (!name) throw new Failure("usage", "A project needs a name.");
  const keyspace = keyspaceFor(name);
  const text = projectText({
    format: PROJECT_FORMAT,
    name,
    connections: { local: { kind: "local" } },
    sources: {},
    target: { connection: "local", keyspace },
    tables: {},
  });
  const folder = await privateFolder(inHome("projects"));
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${keyspace}${copy > 1 ? `-${copy}` : ""}.widerow.json`);
    try {
      await writeFile(path, text, { flag: "wx" });
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EEXIST") continue;
      throw new Failure("workspace", `${path} cannot be written: ${messageOf(error)}`);
    }
  }
}
