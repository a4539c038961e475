import * as z from "zod";

/** A result as the console shows it, from CQL or from SQL. */

export const resultColumnSchema = z.object({
  name: z.string(),
  type: z.string(),
  /** How its cells' text is to be read. With `json` it is JSON, whose numbers stand bare. */
  form: z.enum(["text", "number", "boolean", "json"]),
});
export type ResultColumn = z.infer<typeof resultColumnSchema>;

/** Each value as exact text. */
export const resultRowSchema = z.array(z.string().nullable());
export type ResultRow = Readonly<z.infer<typeof resultRowSchema>>;

export const traceSchema = z.object({
  coordinator: z.string(),
  micros: z.number(),
  /** Each step ends at `to`, and starts where the one before it on its node ended. */
  steps: z.array(
    z.object({
      activity: z.string(),
      node: z.string(),
      thread: z.string(),
      from: z.number(),
      to: z.number(),
    }),
  ),
});
export type Trace = z.infer<typeof traceSchema>;
