import * as z from "zod";
import { text } from "./fields";
import { fileSettingsSchema } from "./file-settings";

export const MOST_SESSIONS = 32;

/** The name of the column that holds the key of an HBase row. */
export const ROW_KEY = "rowkey";

/** Text and bytes, and what Java's `Bytes.toBytes` makes of each type. */
export const CELL_ENCODINGS = [
  "detect",
  "text",
  "bytes",
  "short",
  "int",
  "long",
  "float",
  "double",
  "decimal",
  "boolean",
  "millis",
] as const;
export type CellEncoding = (typeof CELL_ENCODINGS)[number];

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return !/^[+-]/.test(timeZone);
  } catch {
    return false;
  }
}

export const sourceSchema = z.strictObject({
  connection: text,
  table: text.optional(),
  query: text.optional().describe("Oracle: a SELECT, in place of a table."),
  parallel: z
    .int()
    .min(1, "must be at least 1")
    .max(MOST_SESSIONS, `must be at most ${MOST_SESSIONS}`)
    .optional()
    .describe("Oracle: how many sessions read at once, each a range of the column splitBy."),
  splitBy: text.optional(),
  cells: z
    .record(text, z.enum(CELL_ENCODINGS))
    .optional()
    .describe(
      "HBase: how the bytes of rowkey, of a family:qualifier or of a whole family:* are read.",
    ),
  ...fileSettingsSchema.shape,
  timeZone: z
    .string()
    .refine(isTimeZone, 'must name a time zone, such as "Europe/London"')
    .default("UTC"),
});
