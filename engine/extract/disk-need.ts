import { statfs } from "node:fs/promises";
import { Failure } from "../../app/failure";
import { byteSize } from "../../app/words";
import type { Plan, PlannedSource, PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import type { OpenFiles } from "../sources/files/open-files";

/** Of its size as text, about what a column takes in the workspace. */
const STORED = 1.2;
/** About how much larger compressed or columnar data is as text. */
const UNPACKED = 3;
/** A table is held as candidates and again in key order, and its sort may spill as much. */
const COPIES_OF_A_TABLE = 3;

function hasParts(open: PlannedSource["open"]): open is OpenFiles {
  return "parts" in open;
}

/** What the needed columns of a source take as text, if that can be told without reading it. */
function textBytes({ open, needed, pushdown }: PlannedSource): number | undefined {
  if (!hasParts(open) || pushdown?.filters.length) return undefined;
  const { compression, format } = open.dialect ?? {};
  const stored = open.parts.reduce((sum, { size }) => sum + size, 0);
  const share = needed.length / Math.max(open.columns.length, 1);
  return stored * share * (compression || format === "parquet" ? UNPACKED : 1);
}

function sourcesIn({ inputs, nests }: PlannedTable): string[] {
  return [
    ...inputs.map(({ source }) => source),
    ...nests.flatMap(({ elements }) => sourcesIn(elements)),
  ];
}

/** The bytes of workspace for the sources of known size, and for the tables that are made of them. */
function diskNeeded({ sources, tables }: Plan): number {
  const copiesOf = (name: string) => {
    // A table that filters or aggregates may keep next to nothing, but it still accounts for each row.
    const copies = tables.flatMap((table) =>
      sourcesIn(table).includes(name) ? [table.grouped || table.where ? 1 : COPIES_OF_A_TABLE] : [],
    );
    return copies.reduce((sum, count) => sum + count, 1);
  };
  return Math.round(
    sources.reduce((sum, one) => sum + (textBytes(one) ?? 0) * STORED * copiesOf(one.name), 0),
  );
}

/** Stops a run that plainly cannot fit before it reads a row, and tells of one that may not. */
export async function requireDisk(plan: Plan, run: Run): Promise<void> {
  const needed = diskNeeded(plan);
  const disk = await statfs(run.job.workspaceFolder).catch(() => undefined);
  const free = disk ? disk.bavail * disk.bsize : Infinity;
  if (needed <= free) return;
  const message = `This run needs about ${byteSize(needed)} of disk, and Widerow's folder has ${byteSize(free)} free.`;
  const hint =
    'Set WIDEROW_HOME to a larger disk, or run the project on a cluster: "widerow spark", or Run on Spark in the studio.';
  // The estimate is rough, so only a wide miss is reason not to try.
  if (needed > 10 * free) throw new Failure("workspace", message, { hint });
  run.notice(`${message} ${hint}`);
}
