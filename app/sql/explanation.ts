import * as z from "zod";

/** What a run asks of each source. */

const filterFateSchema = z.object({
  table: z.string(),
  text: z.string(),
  pushed: z.boolean(),
  /** Why it is applied in the workspace alone. */
  reason: z.string().optional(),
});
export type FilterFate = z.infer<typeof filterFateSchema>;

const sourcePlanSchema = z.object({
  connection: z.string(),
  /** The tables that read it. */
  tables: z.array(z.string()),
  /** The statement, or the files. */
  request: z.string(),
  columns: z.array(z.string()),
  /** The columns that no table uses. */
  skipped: z.array(z.string()),
  filters: z.array(filterFateSchema),
});
export type SourcePlan = z.infer<typeof sourcePlanSchema>;

export const explanationSchema = z.object({ sources: z.record(z.string(), sourcePlanSchema) });
export type Explanation = z.infer<typeof explanationSchema>;
