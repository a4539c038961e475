import { create } from "zustand";
import { applyEdits } from "../../app/edits/apply";
import type { Edit } from "../../app/edits/edit";
import { type Problem, certain, problemOf } from "../../app/failure";
import type { OpenProject } from "../../app/host-contract";
import type { Project } from "../../app/project/schema";
import { callHost } from "../host";
import { complain } from "./view";

const UNDO_STEPS = 200;

interface ProjectState {
  readonly path?: string;
  readonly project?: Project;
  readonly past: readonly Project[];
  readonly future: readonly Project[];
  /** The connections whose password the host does not have. */
  readonly locked: readonly string[];
  /** Whether the user has agreed to reach the project's connections. Opening a file is no consent. */
  readonly connected: boolean;
  readonly saving: "saved" | "saving" | Problem;
}

const CLOSED = { past: [], future: [], locked: [], connected: false, saving: "saved" } as const;

export const useProjectStore = create<ProjectState>(() => CLOSED);

/** For the screens that are shown only while a project is open. */
export function useProject(): Project {
  return certain(
    useProjectStore((state) => state.project),
    "the open project",
  );
}

export function currentProject(): Project {
  return certain(useProjectStore.getState().project, "the open project");
}

export function holdProject(open: OpenProject | undefined, connected = false): void {
  useProjectStore.setState({ ...CLOSED, ...open, connected }, true);
}

/** Whether an answer that was asked for while the project at `path` was open still concerns it. */
export const isOpen = (path: string | undefined) => useProjectStore.getState().path === path;

export const connect = () => useProjectStore.setState({ connected: true });

let lastSave: Promise<void> = Promise.resolve();
let isSaveWaiting = false;

/** Resolves once the host has every edit so far. */
export const saved = () => lastSave;

/** Saves go one at a time. One that waits takes along the edits that are made meanwhile. */
export function save(): void {
  useProjectStore.setState({ saving: "saving" });
  if (isSaveWaiting) return;
  isSaveWaiting = true;
  lastSave = lastSave.then(async () => {
    isSaveWaiting = false;
    const { path, project } = useProjectStore.getState();
    if (!project) return;
    const outcome = await callHost("saveProject", { project }).then(
      ({ locked }) => ({ locked, saving: "saved" as const }),
      (error: unknown) => {
        complain(error);
        return { saving: problemOf(error) };
      },
    );
    if (!isSaveWaiting && isOpen(path)) useProjectStore.setState(outcome);
  });
}

/** Makes the edits of one gesture, as one undo step. It throws if they cannot be made. */
export function commit(edits: readonly Edit[]): void {
  const before = currentProject();
  const project = applyEdits(before, edits);
  if (project === before) return;
  useProjectStore.setState(({ past }) => ({
    project,
    past: [...past.slice(1 - UNDO_STEPS), before],
    future: [],
  }));
  save();
}

/** Like `commit`, but says why not instead of throwing, and gives whether it worked. */
export function edit(...edits: readonly Edit[]): boolean {
  try {
    commit(edits);
    return true;
  } catch (error) {
    complain(error);
    return false;
  }
}

export function undo(): void {
  const { past, future } = useProjectStore.getState();
  const project = past.at(-1);
  if (!project) return;
  useProjectStore.setState({
    project,
    past: past.slice(0, -1),
    future: [currentProject(), ...future],
  });
  save();
}

export function redo(): void {
  const {
    past,
    future: [project, ...future],
  } = useProjectStore.getState();
  if (!project) return;
  useProjectStore.setState({ project, past: [...past, currentProject()], future });
  save();
}
