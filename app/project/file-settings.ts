import { z } from "zod";
import { cqlType, text } from "./fields";

/** The fields of a source that apply to files alone. What is left out is detected. */
export const fileSettingsSchema = z.strictObject({
  path: text.optional(),
  format: z.literal("csv").optional(),
  header: z.boolean().optional(),
  columns: z.array(z.strictObject({ name: text, type: cqlType.optional() })).optional(),
  delimiter: z
    .string()
    .regex(/^[^"\r\n]$/, "must be one character, and no quote or line end")
    .optional(),
  encoding: text.optional(),
});

export const FILE_FIELDS = fileSettingsSchema.keyof().options;
