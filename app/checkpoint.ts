import * as z from "zod";
import { Failure } from "./failure";
import { sourceReportSchema, tableReportSchema } from "./report";

/** It stands for the layout of the workspace too. */
const CHECKPOINT_FORMAT = 1;

export const existingSchema = z.record(z.string(), z.enum(["empty", "recreate"]));

const counts = z.record(z.string(), z.number());

const finishedSourceSchema = z.object({
  name: z.string(),
  /** What the source said of itself, so that it need not be asked again. Only the engine reads it. */
  description: z.unknown(),
  /** The positions of the columns that were read. */
  needed: z.array(z.number()),
  report: sourceReportSchema,
  /** What was counted to give its columns their types, by a digest of each question. */
  counted: z.record(z.string(), counts),
});
export type FinishedSource = z.infer<typeof finishedSourceSchema>;

const halfReadSchema = z.object({
  name: z.string(),
  /** A digest of its columns, and of those that are read. */
  columns: z.string(),
  /** Each file, with what tells whether it has changed. */
  files: z.array(z.tuple([z.string(), z.string()])).optional(),
  /** The moment as of which a database is read. */
  snapshot: z.string().optional(),
  /** The parts that are wholly in the workspace, each with what its reader noted. */
  parts: z.array(z.object({ part: z.number(), rows: z.number(), note: z.string() })),
});
export type HalfRead = z.infer<typeof halfReadSchema>;

/** The names under which a shaped table, and each of its parts, stands in the workspace. */
const outlineSchema = z.object({
  joins: z.array(
    z.object({ view: z.string(), rules: z.array(z.string()).readonly(), unmatched: z.string() }),
  ),
  rows: z.string(),
  results: z.string(),
  groups: z.array(z.string()).readonly(),
  staged: z.string(),
  rules: z.array(z.string()).readonly(),
  get nests() {
    return z.array(outlineSchema);
  },
  get parents() {
    return outlineSchema.optional();
  },
});
export type Outline = z.infer<typeof outlineSchema>;

/** How far a migration has come. All that it names is on the disk before it is. */
export const checkpointSchema = z.object({
  format: z.literal(CHECKPOINT_FORMAT),
  /** Of the Widerow that began the migration. Any that reads its format can resume it. */
  version: z.string(),
  /** A digest of each part of the project that matters, by its place. */
  project: z.record(z.string(), z.string()),
  now: z.string(),
  writeTime: z.string(),
  existing: existingSchema,
  /** How often it has been resumed. */
  round: z.number(),
  /** The ids of the target's nodes, which tell one cluster from another at any address. */
  nodes: z.array(z.string()),
  /** The moment as of which each database is read, by its address. */
  snapshots: z.array(z.tuple([z.string(), z.string()])),
  /** The workspace's tables and views that are complete. */
  relations: z.array(z.string()),
  notices: z.array(z.string()),
  sources: z.array(finishedSourceSchema),
  halfRead: halfReadSchema.optional(),
  tables: z.array(
    z.object({
      name: z.string(),
      outline: outlineSchema,
      report: tableReportSchema,
      /** So many of its rows, from the first on, are all acknowledged. */
      loaded: z.number(),
    }),
  ),
  /** Whether each table was empty. It is there once the run has begun to write. */
  empty: z.record(z.string(), z.boolean()).optional(),
  /** The tables of `existing` that have been dealt with, and one for which that is not known. */
  cleared: z.array(z.string()),
  clearing: z.string().optional(),
});
export type Checkpoint = z.infer<typeof checkpointSchema>;

type Start = Pick<Checkpoint, "version" | "project" | "now" | "writeTime" | "existing">;

export function firstCheckpoint(start: Start): Checkpoint {
  return {
    format: CHECKPOINT_FORMAT,
    ...start,
    round: 0,
    nodes: [],
    snapshots: [],
    relations: [],
    notices: [],
    sources: [],
    tables: [],
    cleared: [],
  };
}

export function cannotResume(reason: string, remedy?: string, place?: string): Failure {
  const hint = `${remedy ? `${remedy} Or migrate` : "Migrate"} anew, which starts from the beginning.`;
  return new Failure("usage", `The migration cannot be resumed: ${reason}.`, { place, hint });
}
