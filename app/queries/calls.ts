import * as z from "zod";
import { problemSchema } from "../failure";
import { tableSchema } from "../project/schema";
import { tableReportSchema } from "../report";

const designedQuerySchema = z.object({
  name: z.string(),
  sql: z.string(),
  /** Why no table can serve it. Each line of the hint is a way out. */
  refusal: problemSchema.optional(),
  /** Why the table that it was tied to does not serve it. */
  misfit: z.string().optional(),
  table: z.string().optional(),
  cql: z.string().optional(),
  /** What the application must do besides running the CQL. */
  duties: z.array(z.string()),
  reasons: z.array(
    z.object({
      column: z.string(),
      role: z.enum(["partition", "clustering", "static"]),
      descending: z.boolean(),
      reason: z.string(),
    }),
  ),
  notes: z.array(z.string()),
  /** A way to split partitions that are too large. It is in the table only if it was asked for. */
  bucket: z.string().optional(),
});
export type DesignedQuery = z.infer<typeof designedQuerySchema>;

const queryDesignSchema = z.object({
  queries: z.array(designedQuerySchema),
  /** The tables that are new, and those of the project that must change. */
  tables: z.record(z.string(), tableSchema),
  /** What `check` says of each of those. */
  checks: z.record(z.string(), tableReportSchema),
});
export type QueryDesign = z.infer<typeof queryDesignSchema>;

const designRequestSchema = z.object({
  queries: z.array(z.object({ name: z.string(), sql: z.string(), table: z.string().optional() })),
  /** Gives each query a new table, even where one of the project could serve it. */
  fresh: z.boolean().optional(),
  /** Splits partitions that would be too large. */
  bucket: z.boolean().optional(),
  /** Keys a grouped query without an equality by its grouping columns. */
  byGroups: z.boolean().optional(),
});
export type DesignRequest = z.infer<typeof designRequestSchema>;

/** The calls of the Queries screen, which the host passes on to the design worker. */
export const QUERY_CALLS = {
  designQueries: { input: designRequestSchema, output: queryDesignSchema },
} as const;
