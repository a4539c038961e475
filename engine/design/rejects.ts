import { open } from "node:fs/promises";
import * as z from "zod";
import type { DesignInput, DesignOutput } from "../../app/design-contract";
import { Failure, messageOf } from "../../app/failure";
import { exampleSchema } from "../../app/findings";

const ROWS_A_PAGE = 100;

const lineSchema = exampleSchema.extend({ format: z.literal(1), code: z.string() });

/** One page of a table's rows in a rejects file. A run that rejected nothing has no file. */
export async function readRejects({
  file,
  table,
  offset,
}: DesignInput<"rejects">): Promise<DesignOutput<"rejects">> {
  const rows: DesignOutput<"rejects">["rows"] = [];
  let skipped = 0;
  try {
    const handle = await open(file);
    try {
      for await (const line of handle.readLines()) {
        const record = JSON.parse(line) as { table?: unknown };
        if (record.table !== table || skipped++ < offset) continue;
        if (rows.length === ROWS_A_PAGE) return { rows, more: true };
        rows.push(lineSchema.parse(record));
      }
    } finally {
      await handle.close();
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") {
      const cause = error instanceof z.ZodError ? "it has another format" : messageOf(error);
      throw new Failure("workspace", `The rejects file ${file} cannot be read: ${cause}.`);
    }
  }
  return { rows, more: false };
}
