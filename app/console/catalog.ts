import * as z from "zod";

/** A cluster's schema, as far as the editor needs it. */

const columnSchema = z.object({
  name: z.string(),
  type: z.string(),
  role: z.enum(["partition", "clustering", "static", "regular"]),
  descending: z.boolean(),
  indexed: z.boolean(),
});

const tableSchema = z.object({
  keyspace: z.string(),
  name: z.string(),
  /** The key in its order, and then the other columns. */
  columns: z.array(columnSchema),
});

const typeSchema = z.object({
  keyspace: z.string(),
  name: z.string(),
  fields: z.array(z.object({ name: z.string(), type: z.string() })),
});

export const catalogSchema = z.object({
  keyspaces: z.array(z.string()),
  tables: z.array(tableSchema),
  types: z.array(typeSchema),
});

export type Catalog = z.infer<typeof catalogSchema>;
export type KnownTable = z.infer<typeof tableSchema>;
export type KnownColumn = z.infer<typeof columnSchema>;

export const NO_CATALOG: Catalog = { keyspaces: [], tables: [], types: [] };

export const isSystemKeyspace = (name: string) => /^(?:system|dse)(?:_|$)/.test(name);
