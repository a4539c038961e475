import type { EngineRequest, Job } from "../app/engine-contract";
import type { Progress } from "../app/progress";
import type { Workspace } from "./workspace/workspace";

/** The engine's side of its conversation with the host. */
export interface HostLink {
  /** Aborted when the user stops the run. */
  readonly signal: AbortSignal;
  progress(progress: Progress): void;
  /** One at a time. Only `local` has an answer: the address. */
  ask(request: EngineRequest): Promise<string | undefined>;
}

/** What every stage of one run shares. */
export interface Run extends HostLink {
  readonly job: Job;
  readonly workspace: Workspace;
  /** Tells the user something that is no finding of a table. */
  notice(text: string): void;
  /** Registers something to close when the run ends, however it ends. */
  atEnd(close: () => unknown): void;
}
