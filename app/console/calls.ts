import * as z from "zod";
import { catalogSchema } from "./catalog";
import { settingsSchema } from "./kept";
import { resultColumnSchema, resultRowSchema, traceSchema } from "./results";

const connection = z.string();
/** Where a result goes on, and how many rows to ask for there. */
const cursorSchema = z.object({ state: z.string(), rows: z.int().min(1) });

const answerSchema = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("done"),
    /** Absent where the statement is of a kind that gives no rows. */
    columns: z.array(resultColumnSchema).optional(),
    rows: z.array(resultRowSchema),
    next: cursorSchema.optional(),
    /** The keyspace that a USE has chosen. */
    keyspace: z.string().optional(),
    /** What has changed in the schema, as a sentence. */
    change: z.string().optional(),
    warnings: z.array(z.string()),
    trace: z.string().optional(),
    millis: z.number(),
  }),
  z.object({ kind: z.literal("refused"), message: z.string(), hint: z.string().optional() }),
]);
export type CqlAnswer = z.infer<typeof answerSchema>;

const requestSchema = z.object({
  /** Made up by the caller, to cancel it by. */
  id: z.string(),
  cql: z.string(),
  settings: settingsSchema,
  cursor: cursorSchema.optional(),
});
export type CqlRequest = z.infer<typeof requestSchema>;

/** The calls of the CQL console, which the host passes on to the design worker. */
export const CONSOLE_CALLS = {
  /** Sends one statement, once. */
  runCql: { input: requestSchema, output: answerSchema },
  cancelCql: { input: z.object({ id: z.string() }), output: z.null() },
  cqlCatalog: { input: z.object({ connection }), output: catalogSchema },
  cqlTrace: { input: z.object({ connection, id: z.guid() }), output: traceSchema },
} as const;
