import * as z from "zod";
import { chartDataSchema, chartSchema, scaleSchema } from "./chart";
import { explanationSchema } from "./explanation";

/** Names one result, from before it is asked for until it is closed. */
const id = z.string();
const rows = z.array(z.array(z.string().nullable()));

const resultColumnSchema = z.object({ name: z.string(), type: z.string(), scale: scaleSchema });
export type ResultColumn = z.infer<typeof resultColumnSchema>;

/** The calls of the plan and of SQL over the sources, which the host passes on to the design worker. */
export const SQL_CALLS = {
  explain: { input: z.object({}), output: explanationSchema },
  runSql: {
    input: z.object({ id, sql: z.string() }),
    output: z.object({
      columns: z.array(resultColumnSchema),
      total: z.number(),
      notices: z.array(z.string()),
    }),
  },
  sqlRows: {
    input: z.object({ id, offset: z.int().min(0), count: z.int().min(1).max(10_000) }),
    output: rows,
  },
  sqlChart: { input: z.object({ id, chart: chartSchema }), output: chartDataSchema },
  /** Stops the query if it still runs, and forgets its rows. */
  closeSql: { input: z.object({ id }), output: z.null() },
} as const;
