import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Client } from "cassandra-driver";
import type { ProjectFile } from "../../app/project/schema";
import { COLUMNS, KEYS, type Shape, writeProject } from "./workload";

export const KEYSPACE = "bench";
const MEMORY_POLL_MS = 200;

export interface Timing {
  /** Seconds from the start of the process to the last write acknowledged. */
  readonly seconds: number;
  readonly verified?: number;
  /** When each stage ended. */
  readonly stages?: Readonly<Record<string, number>>;
  readonly peakMb?: number;
}

/** Runs a program to its end, and gives the seconds that it took. */
export async function timed(
  [program = "", ...args]: readonly string[],
  env: Readonly<Record<string, string>> = {},
  watch: { onLine?(line: string, seconds: number): void; onPeak?(megabytes: number): void } = {},
): Promise<number> {
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const lines: string[] = [];
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on("line", (line) => {
      lines.push(line);
      watch.onLine?.(line, seconds());
    });
  }
  const poll = setInterval(() => watch.onPeak?.(peakOf(child.pid)), MEMORY_POLL_MS);
  const [status] = await once(child, "close").finally(() => clearInterval(poll));
  if (status !== 0) throw new Error(`${program} failed:\n${lines.slice(-20).join("\n")}`);
  return seconds();
}

/** Linux keeps the most memory that a process has held. Elsewhere this is 0. */
function peakOf(pid: number | undefined): number {
  try {
    return (
      (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) *
        1024) /
      1e6
    );
  } catch {
    return 0;
  }
}

/** One Cassandra and one folder of files, in which each contestant gets a new table. */
export class Arena {
  private tables = 0;

  constructor(
    readonly client: Client,
    readonly address: string,
    readonly folder: string,
  ) {}

  /** Lends `load` the name of a table: an empty one of that shape, or without a shape none yet. */
  async withTable<T>(shape: Shape | undefined, load: (table: string) => Promise<T>): Promise<T> {
    const table = `t${this.tables++}`;
    const replication = "{'class': 'NetworkTopologyStrategy', 'datacenter1': 1}";
    await this.client.execute(
      `CREATE KEYSPACE IF NOT EXISTS ${KEYSPACE} WITH replication = ${replication}`,
    );
    const columns = Object.entries(COLUMNS).map((column) => column.join(" "));
    if (shape)
      await this.client.execute(
        `CREATE TABLE ${KEYSPACE}.${table} (${columns.join(", ")}, ${KEYS[shape]}`,
      );
    return load(table).finally(() =>
      this.client.execute(`DROP TABLE IF EXISTS ${KEYSPACE}.${table}`),
    );
  }

  /** Migrates with the built command line, which fails unless it verifies every row. */
  widerow(model: ProjectFile["tables"][string], ...flags: string[]): Promise<Timing> {
    return this.withTable(undefined, async (table) => {
      const project = writeProject(
        this.folder,
        { address: this.address, keyspace: KEYSPACE, table },
        model,
      );
      const stages: Record<string, number> = {};
      let peakMb = 0;
      const verified = await timed(
        [process.execPath, "dist/cli.cjs", "migrate", project, ...flags],
        { WIDEROW_HOME: join(this.folder, "widerow") },
        {
          onLine(line, seconds) {
            const [, stage] = /^(extract|check|load|verify) (?!.*so far$)/.exec(line) ?? [];
            if (stage) stages[stage] = seconds;
          },
          onPeak: (megabytes) => (peakMb = Math.max(peakMb, megabytes)),
        },
      );
      return { seconds: stages.load ?? NaN, verified, stages, peakMb };
    });
  }
}

export function timingText({ seconds, verified, stages = {}, peakMb }: Timing): string {
  const ends = Object.entries(stages);
  const spans = ends.map(
    ([stage, end], index) => `${stage} ${(end - (ends[index - 1]?.[1] ?? 0)).toFixed(1)}`,
  );
  const more =
    verified &&
    `, verified at ${verified.toFixed(1)} s (${spans.join(", ")}), ${peakMb?.toFixed(0)} MB`;
  return `${seconds.toFixed(1)} s${more ?? ""}`;
}
