import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { Failure } from "../../app/failure";
import type { OpenProject } from "../../app/host-contract";
import type { Project } from "../../app/project/schema";
import { inTurn } from "./home";
import {
  type LoadedProject,
  loadProject,
  projectText,
  validated,
  writeProject,
} from "./project-file";
import { rememberProject } from "./recent";
import type { Vault } from "./vault";

/** The project that the studio has open, and its file. */
export class ProjectHolder {
  private held: LoadedProject | undefined;
  /** What each file said when it was last read or written, to notice another program's change. */
  private readonly onDisk = new Map<string, string>();
  private readonly turn = inTurn();

  constructor(private readonly vault: Vault) {}

  get isOpen(): boolean {
    return this.held !== undefined;
  }

  get current(): LoadedProject {
    if (!this.held) throw new Failure("usage", "No project is open.");
    return this.held;
  }

  get locked(): string[] {
    return this.vault.locked(this.current.project);
  }

  get described(): OpenProject {
    return { ...this.current, locked: this.locked };
  }

  async open(path: string): Promise<void> {
    const loaded = await this.turn(() => loadProject(path));
    await this.vault.open(loaded.project, process.env, dirname(loaded.path));
    await rememberProject(loaded);
    this.held = loaded;
    this.onDisk.set(loaded.path, projectText(loaded.project));
  }

  /** The next call sees the project at once, while its file is still being written. */
  async save(project: Project): Promise<void> {
    const before = this.current;
    const saved = { path: before.path, project: validated(project, before.path) };
    this.held = saved;
    await this.turn(() => this.write(saved));
    if (saved.project.name !== before.project.name) await rememberProject(saved);
  }

  private async write(saved: LoadedProject): Promise<void> {
    const found = await loadProject(saved.path).then(
      ({ project }) => projectText(project),
      () => "",
    );
    if (found !== this.onDisk.get(saved.path) && existsSync(saved.path)) {
      throw new Failure("project", "Another program has changed the project file.", {
        hint: "Open the project again to take that version, or move the file away to save yours.",
      });
    }
    await writeProject(saved);
    this.onDisk.set(saved.path, projectText(saved.project));
  }

  /** Waits until every save has reached the disk. */
  close(): Promise<void> {
    this.held = undefined;
    return this.turn(async () => {});
  }
}
