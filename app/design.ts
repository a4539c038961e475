import * as z from "zod";
import { structureSchema } from "./cql/structure";
import { CQL_TYPES } from "./cql/types";
import { previewRowSchema } from "./engine-contract";
import { ESCAPES, FILE_FORMATS } from "./project/file-settings";
import { sourceKeysSchema, tableReportSchema } from "./report";

/** What the studio learns about sources and the target while a model is being made. */

export const entrySchema = z.object({
  name: z.string(),
  /** A schema, a keyspace and a directory are all folders. */
  kind: z.enum(["folder", "table", "view", "file"]),
  /** What a source's `table` or `path` must say to mean this entry. */
  locator: z.string().optional(),
});
export type Entry = z.infer<typeof entrySchema>;

/** A value within the JSON that a column of text or bytes holds. */
const jsonFieldSchema = z.object({
  path: z.array(z.string()),
  type: z.enum(CQL_TYPES),
  /** The SQL type in which it can be summed or bucketed. */
  cast: z.string().optional(),
});
export type JsonField = z.infer<typeof jsonFieldSchema>;

export const descriptionSchema = sourceKeysSchema.extend({
  columns: z.array(
    z.object({
      name: z.string(),
      /** As the source calls it, or as it was detected. */
      type: z.string(),
      /** The type that suits it in Cassandra. Absent for a column that cannot be read. */
      cqlType: z.enum(CQL_TYPES).optional(),
      /** The form of its values, where they are nested. */
      structure: structureSchema.optional(),
      /** What was found in its first values, where they are JSON objects. */
      fields: z.array(jsonFieldSchema).optional(),
      /** Why it is text though it looks like dates or numbers, and which setting would settle it. */
      doubt: z.object({ message: z.string(), setting: z.enum(["pattern", "decimal"]) }).optional(),
      /** Its values are the names of `name=value` folders. */
      folder: z.boolean().optional(),
    }),
  ),
  /** For a table in Cassandra: what its primary key alone does not say. */
  layout: z
    .object({
      partitionKey: z.array(z.string()),
      descending: z.array(z.string()),
      statics: z.array(z.string()),
    })
    .optional(),
  /** The first rows, as text. */
  rows: z.array(z.array(z.string().nullable())),
  /** For a file: what was stated or detected. */
  file: z
    .object({
      format: z.enum(FILE_FORMATS),
      compression: z.string(),
      header: z.boolean(),
      delimiter: z.string(),
      encoding: z.string(),
      quote: z.string(),
      escape: z.enum(ESCAPES),
      nullText: z.string(),
      skipLines: z.number(),
    })
    .partial()
    .optional(),
  notices: z.array(z.string()),
});
export type Description = z.infer<typeof descriptionSchema>;

/** A foreign key. Both tables are named as a source's `table` would name them. */
export const relationSchema = z.object({
  table: z.string(),
  columns: z.array(z.string()),
  parent: z.string(),
  references: z.array(z.string()),
});
export type Relation = z.infer<typeof relationSchema>;

/** A pair of columns on which two sources might join, judged by their names and values. */
export const joinProposalSchema = z.object({
  from: z.string(),
  to: z.string(),
  /** The share of the sampled values of `from` that are found in `to`. */
  overlap: z.number(),
  /** Whether `to` repeats no value, so that the join multiplies no row. */
  unique: z.boolean(),
});
export type JoinProposal = z.infer<typeof joinProposalSchema>;

export const livePreviewSchema = z.object({
  table: tableReportSchema,
  rows: z.array(previewRowSchema),
  /** For each column of text that is computed as something else, the type that suits it. */
  betterTypes: z.array(z.object({ column: z.string(), type: z.enum(CQL_TYPES) })),
  /** Says in a sentence what the preview rests on, when that is less than all the data. */
  sample: z.string().optional(),
  notices: z.array(z.string()),
});
export type LivePreview = z.infer<typeof livePreviewSchema>;

export const targetViewSchema = z.object({
  dataCenters: z.array(z.object({ name: z.string(), nodes: z.number() })),
  /** The keyspace's user types. */
  types: z
    .record(
      z.string(),
      z.object({ fields: z.array(z.object({ name: z.string(), type: z.string() })) }),
    )
    .optional(),
  /** The tables of the project's keyspace, each with its key in order and then its other columns. */
  tables: z.array(
    z.object({
      name: z.string(),
      hasRows: z.boolean(),
      columns: z.array(
        z.object({
          name: z.string(),
          type: z.string(),
          role: z.enum(["partition", "clustering", "static", "regular"]),
          descending: z.boolean(),
        }),
      ),
    }),
  ),
});
export type TargetView = z.infer<typeof targetViewSchema>;
