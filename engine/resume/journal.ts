import { type Checkpoint, cannotResume, firstCheckpoint } from "../../app/checkpoint";
import type { Job } from "../../app/engine-contract";
import type { Report } from "../../app/report";
import type { HostLink } from "../run";
import type { Workspace } from "../workspace/workspace";

const RELATIONS = `
  SELECT view_name, 'VIEW' FROM duckdb_views() WHERE NOT internal AND NOT temporary
  UNION ALL SELECT table_name, 'TABLE' FROM duckdb_tables() WHERE NOT temporary`;

/** Keeps a migration's checkpoint. The stages change `state`, and then have it saved. */
export class Journal {
  readonly state: Checkpoint;
  /** False for a run that cannot be resumed, of which nothing is saved. */
  readonly kept: boolean;
  readonly snapshots: Map<string, string>;

  constructor(
    { checkpoint, now, writeTime }: Job,
    private readonly link: HostLink,
    private readonly workspace: Workspace,
    private readonly report: Report,
  ) {
    this.kept = checkpoint !== undefined;
    this.state =
      checkpoint ?? firstCheckpoint({ version: "", project: {}, now, writeTime, existing: {} });
    this.snapshots = new Map(this.state.snapshots);
  }

  /** Takes the workspace back to the checkpoint: what a stage left half made goes. */
  async rewind(): Promise<void> {
    const { relations, notices, round } = this.state;
    if (round === 0) return;
    const found = await this.workspace.rows(RELATIONS);
    if (!relations.every((name) => found.some(([one]) => one === name))) {
      throw cannotResume("its workspace has lost some of what was staged");
    }
    for (const [name, kind] of found.filter(([one]) => !relations.includes(String(one)))) {
      await this.workspace.run(`DROP ${String(kind)} "${String(name)}"`);
    }
    this.report.notices.push(...notices);
  }

  /** Saves, and counts all that the workspace now holds as complete. */
  async milestone(): Promise<void> {
    if (!this.kept) return;
    this.state.relations = (await this.workspace.rows(RELATIONS)).map(([name]) => String(name));
    this.state.notices = [...this.report.notices];
    await this.save();
  }

  /** Ends once the state is on the disk. It works after the run is stopped, too. */
  async save(): Promise<void> {
    if (this.kept) await this.link.keep?.({ ...this.state, snapshots: [...this.snapshots] });
  }
}
