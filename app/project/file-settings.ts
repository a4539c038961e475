import * as z from "zod";
import { cqlType, text } from "./fields";

export const FILE_FORMATS = ["csv", "aligned", "json", "parquet", "avro"] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

export const ESCAPES = ["double", "backslash"] as const;
export type Escape = (typeof ESCAPES)[number];

const decimal = z.enum([".", ","]);
export type DecimalMark = z.infer<typeof decimal>;

const lines = z.int().min(0).max(10_000);

/** The fields of a source that apply to files alone. What is left out is detected. */
export const fileSettingsSchema = z.strictObject({
  path: text.optional(),
  format: z.enum(FILE_FORMATS).optional(),
  header: z.boolean().optional(),
  columns: z
    .array(
      z.strictObject({
        name: text,
        type: cqlType.optional(),
        pattern: text.regex(/%[Yy]/, 'must have a year, as "%d/%m/%Y" does').optional(),
        decimal: decimal.optional(),
      }),
    )
    .optional(),
  delimiter: z
    .string()
    .regex(/^[^"\r\n]$/, "must be one character, and no quote or line end")
    .optional(),
  encoding: text.optional(),
  quote: z.enum(['"', "'", ""]).optional(),
  escape: z.enum(ESCAPES).optional(),
  nullText: z.string().optional(),
  decimal: decimal.optional(),
  skipLines: lines.optional(),
  footerLines: lines.optional(),
});

export const FILE_FIELDS = fileSettingsSchema.keyof().options;
