import { create } from "zustand";
import type { Command } from "../../app/engine-contract";
import { type Problem, problemOf } from "../../app/failure";
import type { Input, PastRun, RunSummary } from "../../app/host-contract";
import type { Progress } from "../../app/progress";
import type { Project } from "../../app/project/schema";
import type { RepairChoice } from "../../app/repair";
import type { TableRepair } from "../../app/report";
import { callHost } from "../host";
import { connect, currentProject, isOpen, saved, useProjectStore } from "./project";
import { complain, show } from "./view";

/** Progress, with how fast its stage has gone so far. */
export interface Pace extends Progress {
  readonly since: number;
  /** Where the stage began, which is not at nothing if it was resumed. */
  readonly start: Progress;
  readonly rate?: number;
  readonly secondsLeft?: number;
}

interface RunState {
  readonly running?: Command;
  /** What a repair has found, while it waits for the user. */
  readonly proposal?: readonly TableRepair[];
  readonly stopping: boolean;
  readonly latest?: Pace;
  readonly sources: ReadonlyMap<string, Pace>;
  readonly tables: ReadonlyMap<string, Pace>;
  readonly history: readonly RunSummary[];
  readonly shown?: PastRun;
  /** Why the last run could not even start. */
  readonly problem?: Problem;
}

const IDLE = {
  running: undefined,
  proposal: undefined,
  stopping: false,
  latest: undefined,
  sources: new Map(),
  tables: new Map(),
};

export const useRun = create<RunState>(() => ({ ...IDLE, history: [] }));

/** Counts what has been asked to be shown, so that a slow answer cannot replace a later one. */
let latestShown = 0;

export function forgetRuns(): void {
  latestShown++;
  useRun.setState({ ...IDLE, history: [] }, true);
}

export async function loadRuns(): Promise<void> {
  const { path } = useProjectStore.getState();
  const history = await callHost("runs", {});
  if (!isOpen(path)) return;
  useRun.setState({ history });
  if (history[0] && !useRun.getState().shown) await openRun(history[0].id);
}

export async function openRun(id: string): Promise<void> {
  const request = ++latestShown;
  await callHost("openRun", { id }).then(
    (shown) => request === latestShown && useRun.setState({ shown, problem: undefined }),
    complain,
  );
}

export function noteProgress(progress: Progress): void {
  useRun.setState((state) => {
    const part = progress.stage === "extract" ? "sources" : "tables";
    const before = state[part].get(progress.subject);
    const now = performance.now();
    const { since, start } =
      before?.stage === progress.stage ? before : { since: now, start: progress };
    const seconds = (now - since) / 1000;
    const { rows, fraction = 0 } = progress;
    const gained = fraction - (start.fraction ?? 0);
    const pace: Pace =
      seconds < 1
        ? { ...progress, since, start }
        : {
            ...progress,
            since,
            start,
            rate: Math.round((rows - start.rows) / seconds),
            secondsLeft: gained > 0 ? Math.round((seconds * (1 - fraction)) / gained) : undefined,
          };
    return { latest: pace, [part]: new Map(state[part]).set(progress.subject, pace) };
  });
}

type Existing = Input<"run">["existing"];

/** What the user confirmed for the last run, if another table then stopped it before any write. */
let unspent: { readonly project: Project; readonly existing: Existing } | undefined;

/** Several tables are confirmed one at a time. Any edit in between lets the earlier ones lapse. */
export function confirmReplacing(table: string, how: Existing[string]): Existing {
  return { ...(unspent?.project === currentProject() ? unspent.existing : {}), [table]: how };
}

export type Manner = Pick<Input<"run">, "resume" | "repair" | "spark">;

export async function startRun(
  command: Command,
  existing: Existing = {},
  manner: Manner = {},
): Promise<void> {
  // The host would refuse a second run, and the first would then be shown as over.
  if (useRun.getState().running) return;
  const project = currentProject();
  unspent = undefined;
  useRun.setState({ ...IDLE, running: command, problem: undefined });
  connect();
  show("runs");
  try {
    await saved();
    if (useRun.getState().stopping) return useRun.setState(IDLE);
    const { locked, ...shown } = await callHost("run", { command, existing, ...manner });
    useProjectStore.setState({ locked });
    const { status, error } = shown.report;
    if (status === "blocked" || error?.code === "schema") unspent = { project, existing };
    // Which run can be resumed may have changed. On a full disk, this one may not be recorded.
    const recorded = await callHost("runs", {}).catch((error: unknown) => {
      complain(error);
      return useRun.getState().history;
    });
    const earlier = recorded.filter(({ id }) => id !== shown.run.id);
    useRun.setState({ ...IDLE, shown, history: [shown.run, ...earlier] });
  } catch (error) {
    useRun.setState({ ...IDLE, problem: problemOf(error) });
  }
}

export async function answerRepair(choice: RepairChoice | undefined): Promise<void> {
  useRun.setState({ proposal: undefined });
  await callHost("consent", { choice }).catch(complain);
}

export async function discardStaged(): Promise<void> {
  await callHost("discard", {});
  await loadRuns();
}

export async function stopRun(): Promise<void> {
  useRun.setState({ stopping: true });
  await callHost("stop", {}).catch(complain);
}
