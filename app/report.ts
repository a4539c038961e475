import * as z from "zod";
import { type Problem, isInputProblem, problemSchema } from "./failure";
import { findingSchema } from "./findings";
import { ledgerSchema } from "./ledger";
import { proofSchema } from "./queries/proof";
import { repairOutcomeSchema, repairPlanSchema } from "./repair";

export const REPORT_FORMAT = 1;

const keySchema = z.object({
  columns: z.array(z.string()),
  /** False for a key that the database holds but has disabled or not validated. */
  enforced: z.boolean(),
});
export const sourceKeysSchema = z.object({
  primaryKey: keySchema.optional(),
  uniqueKeys: z.array(keySchema).optional(),
  foreignKeys: z
    .array(keySchema.extend({ table: z.string(), references: z.array(z.string()) }))
    .optional(),
});
export type SourceKeys = z.infer<typeof sourceKeysSchema>;

export const sourceReportSchema = sourceKeysSchema.extend({
  read: z.number(),
  /** The columns that were read, each with the type it was read as. */
  columns: z.array(z.object({ name: z.string(), type: z.string() })),
  /** How it was read: what was detected in a file, or the snapshot of a database. */
  readAs: z.string(),
  /** The conditions that the source applied itself. `read` counts the rows that passed them. */
  pushed: z.array(z.string()).optional(),
});

const joinReportSchema = z.object({
  read: z.number(),
  rejected: z.number(),
  unused: z.number(),
  /** Of the `offered` rows that reached this join, `matched` found a partner. */
  offered: z.number(),
  matched: z.number(),
  /** How each pair of columns was compared. */
  rules: z.array(z.string()),
});
export type JoinReport = z.infer<typeof joinReportSchema>;

const differenceSchema = z.object({
  kind: z.enum(["missing", "different", "extra"]),
  key: z.record(z.string(), z.string().nullable()),
  cells: z.array(
    z.object({ column: z.string(), expected: z.string().nullable(), found: z.string().nullable() }),
  ),
});
export type Difference = z.infer<typeof differenceSchema>;

const partitionsSchema = z.object({
  count: z.number(),
  maxRows: z.number(),
  maxBytes: z.number(),
  /** Each step counts the partitions with more rows than the step before, and at most `upTo`. */
  histogram: z.array(z.object({ upTo: z.number(), count: z.number() })).default([]),
  /** The five with the most rows. */
  largest: z
    .array(
      z.object({
        key: z.record(z.string(), z.string().nullable()),
        rows: z.number(),
        bytes: z.number(),
      }),
    )
    .default([]),
});

export const tableReportSchema = z.object({
  ledger: ledgerSchema,
  joins: z.record(z.string(), joinReportSchema),
  findings: z.array(findingSchema),
  partitions: partitionsSchema,
  /** Parents without children, kept with only their static columns. `stored` includes them. */
  parentsKept: z.number().optional(),
  /** Rows that Cassandra acknowledged. Short of the ledger's `stored` only if the load ended early. */
  written: z.number().optional(),
  verify: z.object({ missing: z.number(), different: z.number(), extra: z.number() }).optional(),
  /** The verdict on `verify`: extra rows do not count against a table that accepts them. */
  verified: z.boolean().optional(),
  differences: z.array(differenceSchema).optional(),
  /** What a repair found and did. `verify` tells how the table stood afterwards. */
  repair: repairOutcomeSchema.optional(),
});
export type TableReport = z.infer<typeof tableReportSchema>;

/** What a repair shows of a table before it changes anything. */
export const tableRepairSchema = z.object({
  table: z.string(),
  plan: repairPlanSchema,
  report: tableReportSchema,
});
export type TableRepair = z.infer<typeof tableRepairSchema>;

export const reportSchema = z.object({
  format: z.literal(REPORT_FORMAT),
  status: z.enum(["checked", "blocked", "verified", "different", "interrupted", "failed"]),
  tables: z.record(z.string(), tableReportSchema),
  sources: z.record(z.string(), sourceReportSchema),
  /** Absent when the target was not reached. */
  target: z
    .object({ address: z.string(), keyspace: z.string(), replication: z.string() })
    .optional(),
  /** The proof of each saved query, in a run that read the target back. */
  queries: z.record(z.string(), proofSchema).optional(),
  notices: z.array(z.string()),
  /** The path of the rejects file, when any row is in it. */
  rejects: z.string().optional(),
  error: problemSchema.optional(),
  /** Set where rows may have been written that no table of this report counts. */
  uncountedWrites: z.boolean().optional(),
  /** Set on a migration that ended early and kept its workspace. */
  resumable: z.boolean().optional(),
});
export type Report = z.infer<typeof reportSchema>;
export type Status = Report["status"];

/** The report of a run that ended before it had anything else to say. */
export function failedReport(error: Problem): Report {
  const status = error.code === "interrupted" ? "interrupted" : "failed";
  return { format: REPORT_FORMAT, status, tables: {}, sources: {}, notices: [], error };
}

export function exitStatusOf({ status, error }: Report): 0 | 1 | 2 | 3 {
  switch (status) {
    case "checked":
    case "verified":
      return 0;
    case "blocked":
    case "different":
      return 3;
    case "interrupted":
    case "failed":
      return error && isInputProblem(error) ? 2 : 1;
  }
}
