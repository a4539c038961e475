import { z } from "zod";
import { FINDING_CODES } from "../findings";
import { connectionSchema } from "./connection-schema";
import { cqlType, cqlTypeText, schemaName, text } from "./fields";
import { querySchema } from "./query-schema";
import { sourceSchema } from "./source-schema";

export const PROJECT_FORMAT = 1;

const replicationSchema = z
  .object({ class: z.enum(["NetworkTopologyStrategy", "SimpleStrategy"]) })
  .catchall(z.union([z.int().min(0), z.string().regex(/^\d+$/)], "must be a number of replicas"));

const pairsSchema = z.array(z.tuple([text, text])).min(1, "must hold a pair of columns");
const orderSchema = z.enum(["asc", "desc"]).default("asc");

export const joinSchema = z.strictObject({
  source: text,
  as: text.optional(),
  kind: z.enum(["left", "inner"]),
  on: pairsSchema,
});

export const scalarColumnSchema = z.strictObject({
  name: text,
  type: cqlTypeText,
  value: text,
  static: z.boolean().optional(),
});

const flatNestSchema = z.strictObject({
  source: text,
  as: text.optional(),
  /** In each pair the parent's expression comes first, and the child's second. */
  on: pairsSchema,
  joins: z.array(joinSchema).default([]),
  where: text.optional(),
  collection: z.enum(["list", "set", "map"]),
  frozen: z.boolean().default(true),
  key: z.strictObject({ type: cqlType, value: text }).optional(),
  /** Names the user-defined type of the elements. Without it they are one field's plain values. */
  typeName: schemaName.optional(),
  orderBy: z.array(z.strictObject({ value: text, order: orderSchema })).default([]),
});

export type Join = z.infer<typeof joinSchema>;
export type ScalarColumn = z.infer<typeof scalarColumnSchema>;
export interface Nest extends z.infer<typeof flatNestSchema> {
  fields: Column[];
}
export interface NestedColumn {
  name: string;
  nest: Nest;
  static?: boolean;
}
export type Column = ScalarColumn | NestedColumn;

interface NestInFile extends z.input<typeof flatNestSchema> {
  fields: ColumnInFile[];
}
type ColumnInFile =
  z.input<typeof scalarColumnSchema> | { name: string; nest: NestInFile; static?: boolean };

export const nestSchema: z.ZodType<Nest, NestInFile> = flatNestSchema.extend({
  fields: z.array(z.lazy(() => columnSchema)).min(1, "must hold a field"),
});

export const columnSchema: z.ZodType<Column, ColumnInFile> = z.union([
  scalarColumnSchema,
  z.strictObject({ name: text, nest: nestSchema, static: z.boolean().optional() }),
]);

/** Twenty years, which is the most that Cassandra takes. */
export const LONGEST_TTL = 630_720_000;

export const ttlSchema = z.strictObject({
  seconds: z
    .int()
    .min(1, "must be at least 1")
    .max(LONGEST_TTL, `must be at most ${LONGEST_TTL}, which is 20 years`),
  /** The time from which a row's seconds count. Without it they count from the start of the run. */
  from: text.optional(),
});

export const COMPACTION_CLASSES = [
  "SizeTieredCompactionStrategy",
  "LeveledCompactionStrategy",
  "TimeWindowCompactionStrategy",
  "UnifiedCompactionStrategy",
] as const;

export const compactionSchema = z
  .object({ class: z.enum(COMPACTION_CLASSES) })
  .catchall(z.union([z.string(), z.number()], "must be a text or a number"));

export const declaredTypeSchema = z.strictObject({
  fields: z.array(z.strictObject({ name: text, type: cqlTypeText })).min(1, "must hold a field"),
});

export const tableSchema = z.strictObject({
  from: text,
  joins: z.array(joinSchema).default([]),
  where: text.optional(),
  columns: z.array(columnSchema).min(1, "must hold a column"),
  partitionKey: z.array(text).min(1, "must name a column"),
  clustering: z.array(z.strictObject({ column: text, order: orderSchema })).default([]),
  duplicates: z.strictObject({ keep: z.enum(["first", "last"]), by: text.optional() }).optional(),
  /** Keeps a parent without children as a partition that has only its static columns. */
  keepParents: z.boolean().optional(),
  ttl: ttlSchema.optional(),
  /** What to keep of each cell, where `from` is a Cassandra table. */
  preserve: z
    .strictObject({ writeTime: z.boolean().optional(), ttl: z.boolean().optional() })
    .optional(),
  compaction: compactionSchema.optional(),
  accept: z.array(z.enum(FINDING_CODES)).default([]),
});

export const projectSchema = z.strictObject({
  format: z.literal(PROJECT_FORMAT),
  name: text,
  connections: z.record(text, connectionSchema),
  sources: z.record(text, sourceSchema),
  target: z.strictObject({
    connection: text,
    keyspace: schemaName,
    replication: replicationSchema.optional(),
    /** The most rows to write in a second, to spare a live cluster. */
    rate: z.int().positive().optional(),
  }),
  types: z.record(text, declaredTypeSchema).optional(),
  tables: z.record(schemaName, tableSchema),
  queries: z.record(text, querySchema).optional(),
});

export type Project = z.infer<typeof projectSchema>;
/** A project as it stands in its file, where fields with a default may be left out. */
export type ProjectFile = z.input<typeof projectSchema>;
export type Connection = z.infer<typeof connectionSchema>;
export type ConnectionOf<Kind> = Extract<Connection, { kind: Kind }>;
export type Source = z.infer<typeof sourceSchema>;
export type Table = z.infer<typeof tableSchema>;
export type DeclaredType = z.infer<typeof declaredTypeSchema>;
export type Compaction = z.infer<typeof compactionSchema>;
export type Replication = Readonly<Record<string, string | number>>;
