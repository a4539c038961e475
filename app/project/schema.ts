import { z } from "zod";
import { CQL_TYPES } from "../cql/types";
import { FINDING_CODES } from "../findings";

export const PROJECT_FORMAT = 1;

const text = z.string().min(1, "must not be empty");
const schemaName = z.string().regex(/^\w{1,48}$/, "must be 1 to 48 letters, digits or underscores");
const cqlType = z.preprocess(
  (value) => (typeof value === "string" ? value.toLowerCase() : value),
  z.enum(CQL_TYPES),
);
const NO_SECRET = "must not hold a login: a project file never holds a secret";

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return !/^[+-]/.test(timeZone);
  } catch {
    return false;
  }
}

export const connectionSchema = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("oracle"),
    connect: text.refine((connect) => !/^[^(]*\/[^(]*@/.test(connect), NO_SECRET),
    user: text,
  }),
  z.strictObject({
    kind: z.literal("hdfs"),
    url: text.refine((url) => !/^[^/]*\/\/[^/]*@|\?/.test(url), NO_SECRET),
    user: text.optional(),
  }),
  z.strictObject({ kind: z.literal("files"), root: text.default(".") }),
  z.strictObject({
    kind: z.literal("cassandra"),
    hosts: z.array(text).min(1, "must name a host"),
    user: text.optional(),
    dataCenter: text.optional(),
  }),
  z.strictObject({ kind: z.literal("local") }),
]);

export const FILE_FIELDS = [
  "path",
  "format",
  "header",
  "columns",
  "delimiter",
  "encoding",
] as const;

export const sourceSchema = z.strictObject({
  connection: text,
  table: text.optional(),
  path: text.optional(),
  format: z.literal("csv").optional(),
  header: z.boolean().optional(),
  columns: z.array(z.strictObject({ name: text, type: cqlType.optional() })).optional(),
  delimiter: z
    .string()
    .regex(/^[^"\r\n]$/, "must be one character, and no quote or line end")
    .optional(),
  encoding: text.optional(),
  timeZone: z
    .string()
    .refine(isTimeZone, 'must name a time zone, such as "Europe/London"')
    .default("UTC"),
});

const replicationSchema = z
  .object({ class: z.enum(["NetworkTopologyStrategy", "SimpleStrategy"]) })
  .catchall(z.union([z.int().min(0), z.string().regex(/^\d+$/)], "must be a number of replicas"));

const tableSchema = z.strictObject({
  from: text,
  joins: z
    .array(
      z.strictObject({
        source: text,
        as: text.optional(),
        kind: z.enum(["left", "inner"]),
        on: z.array(z.tuple([text, text])).min(1, "must hold a pair of columns"),
      }),
    )
    .default([]),
  where: text.optional(),
  columns: z
    .array(
      z.strictObject({ name: text, type: cqlType, value: text, static: z.boolean().optional() }),
    )
    .min(1, "must hold a column"),
  partitionKey: z.array(text).min(1, "must name a column"),
  clustering: z
    .array(z.strictObject({ column: text, order: z.enum(["asc", "desc"]).default("asc") }))
    .default([]),
  duplicates: z.strictObject({ keep: z.enum(["first", "last"]), by: text.optional() }).optional(),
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
  }),
  tables: z.record(schemaName, tableSchema),
});

export type Project = z.infer<typeof projectSchema>;
/** A project as it stands in its file, where fields with a default may be left out. */
export type ProjectFile = z.input<typeof projectSchema>;
export type Connection = z.infer<typeof connectionSchema>;
export type ConnectionOf<Kind> = Extract<Connection, { kind: Kind }>;
export type Source = z.infer<typeof sourceSchema>;
export type Table = z.infer<typeof tableSchema>;
export type Replication = Readonly<Record<string, string | number>>;
