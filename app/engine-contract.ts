import * as z from "zod";
import { checkpointSchema, existingSchema } from "./checkpoint";
import { problemSchema } from "./failure";
import { limitsSchema } from "./limits";
import { progressSchema } from "./progress";
import { projectSchema } from "./project/schema";
import { repairChoiceSchema } from "./repair";
import { reportSchema, tableRepairSchema } from "./report";

export const commandSchema = z.enum(["check", "migrate", "verify"]);
export type Command = z.infer<typeof commandSchema>;

/** A timestamp, and how many runs had it: a migration and its resumes. */
const ownWriteSchema = z.object({ writeTime: z.string(), rounds: z.number() });
export type OwnWrite = z.infer<typeof ownWriteSchema>;

/** Everything that the engine is told about one run. */
export const jobSchema = z.object({
  command: commandSchema,
  project: projectSchema,
  /** Where the project's relative paths start. */
  projectFolder: z.string(),
  secrets: z.record(z.string(), z.string()),
  /** For a preview, which has no business with the target. */
  withoutTarget: z.boolean(),
  /** Tables to empty or recreate once the check has passed. */
  existing: existingSchema.optional(),
  limits: limitsSchema.optional(),
  /** How many rows of each table to send back. */
  previewRows: z.number(),
  workspaceFolder: z.string(),
  rejectsFile: z.string().optional(),
  /** What `now()` means, in ISO 8601. */
  now: z.string(),
  /** The timestamp of every write, in microseconds. */
  writeTime: z.string(),
  /** Where a migration starts from. A run without one cannot be resumed. */
  checkpoint: checkpointSchema.optional(),
  /** Makes a verification a repair. These are the timestamps of the project's earlier runs. */
  repair: z.object({ ownWrites: z.array(ownWriteSchema) }).optional(),
});
export type Job = z.infer<typeof jobSchema>;

/** A target row in the order of the table's columns, with numbers and times as exact text. */
export const previewRowSchema = z.array(z.union([z.string(), z.boolean(), z.null()]));
export type PreviewRow = z.infer<typeof previewRowSchema>;

export const toEngineSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("stop") }),
  /** The engine waits for one after each request, so a slow reader of rows holds it back. */
  z.object({
    kind: z.literal("answer"),
    address: z.string().optional(),
    choice: repairChoiceSchema.optional(),
    problem: problemSchema.optional(),
  }),
]);
export type ToEngine = z.infer<typeof toEngineSchema>;
export type EngineAnswer = Pick<Extract<ToEngine, { kind: "answer" }>, "address" | "choice">;

const requestSchema = z.discriminatedUnion("kind", [
  /** Asks for the address of the local Cassandra. `needed` is false where the run can do without. */
  z.object({ kind: z.literal("local"), needed: z.boolean() }),
  z.object({ kind: z.literal("rows"), table: z.string(), rows: z.array(previewRowSchema) }),
  /** Made before the first write, with whether each table was empty. */
  z.object({ kind: z.literal("writing"), empty: z.record(z.string(), z.boolean()) }),
  /** Answered once the checkpoint is on the disk. */
  z.object({ kind: z.literal("checkpoint"), checkpoint: checkpointSchema }),
  /** Answered with what may be changed, or without that if nothing may. */
  z.object({ kind: z.literal("repair"), tables: z.array(tableRepairSchema) }),
]);
export type EngineRequest = z.infer<typeof requestSchema>;

export const fromEngineSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("progress"), progress: progressSchema }),
  z.object({ kind: z.literal("request"), request: requestSchema }),
  z.object({ kind: z.literal("report"), report: reportSchema }),
]);
export type FromEngine = z.infer<typeof fromEngineSchema>;
