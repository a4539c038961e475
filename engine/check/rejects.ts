import { type FileHandle, open } from "node:fs/promises";
import { Failure, messageOf } from "../../app/failure";
import type { Run } from "../run";
import { partsOf } from "../shape/shaped";
import type { Checked } from "./check";
import { allWhere, countOf, joinedWhere, recordsOf } from "./records";

const REJECTS_FORMAT = 1;
const LEFT_BEHIND = "fate NOT IN ('filtered', 'expired')";
const WRITE_AT_LENGTH = 2 ** 20;

/** Writes every rejected, unmatched and overwritten row as a line of JSON, if there is any. */
export async function writeRejects(
  tables: readonly Checked[],
  run: Run,
): Promise<string | undefined> {
  const path = run.job.rejectsFile;
  if (!path) return undefined;
  let file: FileHandle | undefined;
  let text = "";
  const flush = async () => {
    try {
      if (text) await (file ??= await open(path, "w", 0o600)).appendFile(text);
      text = "";
    } catch (error) {
      throw new Failure("workspace", `The rejects file cannot be written: ${messageOf(error)}`);
    }
  };

  try {
    for (const shaped of tables.flatMap((table) => partsOf(table.shaped))) {
      const column = "plan" in shaped ? shaped.plan.path : undefined;
      // The parents' joins are the table's own over again, and their rejects are listed there.
      const repeated = tables.some((table) => table.shaped.parents === shaped);
      const joined = repeated
        ? []
        : shaped.joins.map((_, j) => joinedWhere(shaped, j + 1, LEFT_BEHIND));
      for (const selection of [...allWhere(shaped, LEFT_BEHIND), ...joined]) {
        if ((await countOf(selection, run.workspace)) === 0) continue;
        for await (const chunk of recordsOf(shaped, selection, run.workspace)) {
          for (const { fate, ...record } of chunk) {
            const code = fate === "overwritten" ? "key-collision" : fate;
            const line = {
              format: REJECTS_FORMAT,
              table: shaped.table.name,
              column,
              code,
              ...record,
            };
            text += `${JSON.stringify(line)}\n`;
            if (text.length > WRITE_AT_LENGTH) await flush();
          }
        }
      }
    }
    await flush();
    return file && path;
  } finally {
    await file?.close();
  }
}
