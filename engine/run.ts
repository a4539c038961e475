import type { Checkpoint } from "../app/checkpoint";
import type { EngineRequest, Job } from "../app/engine-contract";
import type { Progress } from "../app/progress";
import type { RepairChoice } from "../app/repair";
import type { TableRepair } from "../app/report";
import type { Connector } from "./sources/source";
import type { Workspace } from "./workspace/workspace";

/** The engine's side of its conversation with the host. */
export interface HostLink {
  /** Aborted when the user stops the run. */
  readonly signal: AbortSignal;
  progress(progress: Progress): void;
  /** One at a time. Only `local` has an answer: the address. */
  ask(request: EngineRequest): Promise<string | undefined>;
  /** Ends once the checkpoint is on the disk. It is heard even after the run is stopped. */
  keep?(checkpoint: Checkpoint): Promise<void>;
  /** Shows the user what a repair found, and gives what it may change, if anything. */
  consent?(tables: TableRepair[]): Promise<RepairChoice | undefined>;
}

/** What it takes to reach a project's connections. */
export interface Access extends HostLink {
  readonly job: Pick<Job, "project" | "projectFolder" | "secrets" | "workspaceFolder">;
  /** Set while designing, when sources need not be read as of one moment. */
  readonly withoutSnapshot?: boolean;
  /** Stands in for every connection, where the sources have been read already. */
  readonly connector?: Connector;
  /** Further nodes through which to reach Cassandra, which an earlier connection has found. */
  readonly peers?: readonly string[];
  readonly resumed?: boolean;
  /** The moment as of which each database is read, by its address. A resume starts with its run's. */
  readonly snapshots?: Map<string, string>;
  /** Tells the user something that is no finding of a table. */
  notice(text: string): void;
  /** Registers something to close when the run ends, however it ends. */
  atEnd(close: () => unknown): void;
}

/** What every stage of one run shares. */
export interface Run extends Access {
  readonly job: Job;
  readonly workspace: Workspace;
}
