import { create } from "zustand";
import type { Command, PreviewRow } from "../../app/engine-contract";
import { problemOf } from "../../app/failure";
import type { Progress } from "../../app/progress";
import { type Report, failedReport } from "../../app/report";
import { callHost } from "../host";

interface RunState {
  readonly running?: Command;
  readonly stopping: boolean;
  readonly latest?: Progress;
  /** How far each table has come in the run under way. */
  readonly tables: ReadonlyMap<string, Progress>;
  readonly report?: Report;
  readonly previews: ReadonlyMap<string, readonly PreviewRow[]>;
}

const IDLE = { running: undefined, stopping: false, latest: undefined, tables: new Map() };

export const useRun = create<RunState>(() => ({ ...IDLE, previews: new Map() }));

export function forgetRun(): void {
  useRun.setState({ ...IDLE, report: undefined, previews: new Map() });
}

export function noteProgress(progress: Progress): void {
  useRun.setState(({ tables }) => ({
    latest: progress,
    tables: progress.stage === "extract" ? tables : new Map(tables).set(progress.subject, progress),
  }));
}

/** Gives the connections that need a password after the run. */
export async function startRun(command: Command, secrets?: Record<string, string>) {
  useRun.setState({ ...IDLE, running: command });
  try {
    if (secrets) await callHost("unlock", { secrets });
    const { report, previews, locked } = await callHost("run", { command });
    useRun.setState({ ...IDLE, report, previews: new Map(Object.entries(previews)) });
    return locked;
  } catch (error) {
    useRun.setState({ ...IDLE, report: failedReport(problemOf(error)) });
    return undefined;
  }
}

export async function stopRun(): Promise<void> {
  useRun.setState({ stopping: true });
  await callHost("stop", {});
}
