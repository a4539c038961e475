import * as z from "zod";
import { isCassandra } from "../project/connections";
import type { Project } from "../project/schema";
import { CONSISTENCIES, SERIAL_CONSISTENCIES } from "./keywords";

/** What the console keeps of a project between starts. It is the user's, and not in the project. */

const kind = z.enum(["cql", "sql"]);

/** What a CQL tab's statements run with. No other tab shares it. */
export const settingsSchema = z.object({
  connection: z.string(),
  keyspace: z.string().optional(),
  consistency: z.enum(CONSISTENCIES),
  serial: z.enum(SERIAL_CONSISTENCIES),
  tracing: z.boolean(),
});
export type Settings = z.infer<typeof settingsSchema>;

/** The connections that a tab can run on. */
export function cassandraConnections({ connections }: Project): string[] {
  return Object.keys(connections).filter((name) => isCassandra(connections[name]));
}

const tabSchema = z.object({
  id: z.string(),
  kind,
  title: z.string(),
  text: z.string(),
  settings: settingsSchema,
});
export type Tab = z.infer<typeof tabSchema>;

const pastSchema = z.object({
  kind,
  text: z.string(),
  at: z.iso.datetime(),
  /** The connection and keyspace, in words. */
  where: z.string(),
  failed: z.boolean(),
});
export type Past = z.infer<typeof pastSchema>;

export const keptSchema = z.object({
  tabs: z.array(tabSchema),
  active: z.string().optional(),
  /** The latest first. */
  history: z.array(pastSchema),
});
export type Kept = z.infer<typeof keptSchema>;

/** They name the project by its path, since the last save may come after it has closed. */
export const KEPT_CALLS = {
  loadConsole: { input: z.object({ path: z.string() }), output: keptSchema },
  saveConsole: { input: z.object({ path: z.string(), kept: keptSchema }), output: z.null() },
} as const;
