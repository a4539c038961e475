import * as z from "zod";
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
  as: text.optional().describe("Another name for the source, to use it twice."),
  kind: z.enum(["left", "inner"]).describe("A left join keeps the rows that have no partner."),
  on: pairsSchema.describe("Pairs of expressions that must be equal."),
});

export const scalarColumnSchema = z.strictObject({
  name: text,
  type: cqlTypeText.describe("A CQL type, such as int or list<text>."),
  value: text.describe("An SQL expression over the sources."),
  static: z.boolean().optional().describe("Stores it once for each partition."),
});

const flatNestSchema = z.strictObject({
  source: text,
  as: text.optional(),
  on: pairsSchema.describe(
    "In each pair the parent's expression comes first, and the child's second.",
  ),
  joins: z.array(joinSchema).default([]),
  where: text.optional(),
  collection: z.enum(["list", "set", "map"]),
  frozen: z.boolean().default(true),
  key: z.strictObject({ type: cqlType, value: text }).optional(),
  typeName: schemaName
    .optional()
    .describe(
      "Names the user-defined type of the elements. Without it they are one field's plain values.",
    ),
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
  from: text
    .optional()
    .describe(
      "The time from which a row's seconds count. Without it they count from the start of the run.",
    ),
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
  from: text.describe("The source whose rows the ledger counts."),
  joins: z.array(joinSchema).default([]),
  where: text.optional(),
  columns: z.array(columnSchema).min(1, "must hold a column"),
  partitionKey: z
    .array(text)
    .min(1, "must name a column")
    .describe("The columns that decide where a row is stored."),
  clustering: z
    .array(z.strictObject({ column: text, order: orderSchema }))
    .default([])
    .describe("The columns that order the rows of a partition."),
  duplicates: z
    .strictObject({ keep: z.enum(["first", "last"]), by: text.optional() })
    .optional()
    .describe("Which of the rows that share a key to keep."),
  keepParents: z
    .boolean()
    .optional()
    .describe("Keeps a parent without children as a partition that has only its static columns."),
  ttl: ttlSchema.optional(),
  preserve: z
    .strictObject({ writeTime: z.boolean().optional(), ttl: z.boolean().optional() })
    .optional()
    .describe("What to keep of each cell, where from is a Cassandra table."),
  compaction: compactionSchema.optional(),
  accept: z
    .array(z.enum(FINDING_CODES))
    .default([])
    .describe("The findings that do not stop the migration."),
});

export const projectSchema = z.strictObject({
  $schema: text.optional().describe('For editors: where the output of "widerow schema" is kept.'),
  format: z.literal(PROJECT_FORMAT),
  name: text,
  connections: z
    .record(text, connectionSchema)
    .describe("Where data is read and written. No password is kept here."),
  sources: z.record(text, sourceSchema).describe("The tables and files that are read."),
  target: z.strictObject({
    connection: text,
    keyspace: schemaName,
    replication: replicationSchema.optional(),
    rate: z
      .int()
      .positive()
      .optional()
      .describe("The most rows to write in a second, to spare a live cluster."),
  }),
  types: z.record(text, declaredTypeSchema).optional().describe("User-defined types."),
  tables: z.record(schemaName, tableSchema).describe("The Cassandra tables that are made."),
  queries: z.record(text, querySchema).optional().describe("The SQL that the tables must answer."),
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
