import { create } from "zustand";
import type { Command } from "../../app/engine-contract";
import { type Problem, problemOf } from "../../app/failure";
import type { LocalState, OpenProject, SampleCard } from "../../app/host-contract";
import { callHost, listenToHost } from "../host";
import { forgetRun, noteProgress, startRun } from "./run";

interface Session {
  readonly samples: readonly SampleCard[];
  readonly local: LocalState;
  readonly open?: OpenProject;
  /** Why the last attempt to open a project failed. */
  readonly problem?: Problem;
}

export const useSession = create<Session>(() => ({ samples: [], local: { kind: "stopped" } }));

/** Gives whether a project was opened. */
async function opening(open: Promise<OpenProject | null>): Promise<boolean> {
  try {
    const project = await open;
    if (!project) return false;
    forgetRun();
    useSession.setState({ open: project, problem: undefined });
    return true;
  } catch (error) {
    useSession.setState({ problem: problemOf(error) });
    return false;
  }
}

export async function startSession(): Promise<void> {
  listenToHost((event) => {
    if (event.kind === "local") useSession.setState({ local: event.state });
    else noteProgress(event.progress);
  });
  const { samples, local, hasProject } = await callHost("start", {});
  useSession.setState({ samples, local });
  if (hasProject) await reloadProject();
}

/** A sample is checked at once. Any other project connects to nothing until the user asks. */
export async function openSample(id: string): Promise<void> {
  if (await opening(callHost("openSample", { id }))) await run("check");
}

export async function chooseProject(): Promise<void> {
  await opening(callHost("chooseProject", {}));
}

export async function reloadProject(): Promise<void> {
  await opening(callHost("reloadProject", {}));
}

export async function closeProject(): Promise<void> {
  await callHost("closeProject", {});
  useSession.setState({ open: undefined, problem: undefined });
}

export async function run(command: Command, secrets?: Record<string, string>): Promise<void> {
  const locked = await startRun(command, secrets);
  useSession.setState(({ open }) => (open && locked ? { open: { ...open, locked } } : {}));
}
