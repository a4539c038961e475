import * as z from "zod";

export const progressSchema = z.object({
  stage: z.enum(["extract", "shape", "check", "load", "verify"]),
  /** A source while extracting, and a target table after that. */
  subject: z.string(),
  rows: z.number(),
  /** From 0 to 1, where the amount of work is known. */
  fraction: z.number().optional(),
  finished: z.boolean(),
});
export type Progress = z.infer<typeof progressSchema>;
