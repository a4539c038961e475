import { type FileHandle, open } from "node:fs/promises";
import { Failure, messageOf } from "../../app/failure";
import type { Run } from "../run";
import type { Checked } from "./check";
import { allWhere, joinedWhere, recordsOf } from "./records";

const REJECTS_FORMAT = 1;
const LEFT_BEHIND = "fate <> 'filtered'";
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
    for (const { shaped, report } of tables) {
      const { rejected, unmatched, overwritten } = report.ledger;
      const own = rejected + unmatched + overwritten > 0 ? allWhere(shaped, LEFT_BEHIND) : [];
      const joined = shaped.table.inputs.flatMap(({ alias }, input) =>
        input > 0 && report.joins[alias]?.rejected ? [joinedWhere(shaped, input, LEFT_BEHIND)] : [],
      );
      for (const selection of [...own, ...joined]) {
        for await (const chunk of recordsOf(shaped, selection, run.workspace)) {
          for (const { fate, ...record } of chunk) {
            const code = fate === "overwritten" ? "key-collision" : fate;
            const line = { format: REJECTS_FORMAT, table: shaped.table.name, code, ...record };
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
