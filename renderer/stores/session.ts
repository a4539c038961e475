import { create } from "zustand";
import { type Problem, problemOf } from "../../app/failure";
import type { OpenProject, Output } from "../../app/host-contract";
import { callHost } from "../host";
import { forgetCatalog } from "./catalog";
import { forgetPreview } from "./preview";
import { holdProject, saved, useProjectStore } from "./project";
import { forgetRuns, loadRuns } from "./run";
import { forgetTree } from "./tree";
import { complain, useView } from "./view";

type Session = Omit<Output<"start">, "open" | "problem"> & {
  readonly started: boolean;
  /** Why the last attempt to open a project failed. */
  readonly problem?: Problem;
};

export const useSession = create<Session>(() => ({
  started: false,
  samples: [],
  recent: [],
  local: { kind: "stopped" },
  savesSecrets: false,
  hasFileDialog: false,
}));

function adopt(open: OpenProject | undefined, connected: boolean): void {
  for (const forget of [forgetCatalog, forgetPreview, forgetRuns, forgetTree]) forget();
  const [table] = Object.keys(open?.project.tables ?? {});
  useView.setState({ screen: "model", place: table ? { table, nest: [] } : undefined }, true);
  holdProject(open, connected);
  if (open) loadRuns().catch(complain);
}

export async function startSession(): Promise<void> {
  try {
    const { open, problem, ...facts } = await callHost("start", {});
    adopt(open, false);
    useSession.setState({ ...facts, problem, started: true });
  } catch (error) {
    useSession.setState({ problem: problemOf(error), started: true });
  }
}

async function opening(open: () => Promise<OpenProject | null>, connected: boolean): Promise<void> {
  try {
    await saved();
    const project = await open();
    if (project) adopt(project, connected);
    useSession.setState({ problem: undefined });
  } catch (error) {
    if (useProjectStore.getState().project) complain(error);
    else useSession.setState({ problem: problemOf(error) });
  }
}

export const newProject = (name: string) => opening(() => callHost("newProject", { name }), true);
export const openSample = (id: string) => opening(() => callHost("openSample", { id }), true);
export const openPath = (path: string) => opening(() => callHost("openProject", { path }), false);
export const chooseProject = () => opening(() => callHost("chooseProject", {}), false);

export async function closeProject(): Promise<void> {
  await saved();
  await callHost("closeProject", {}).then(startSession, complain);
}
