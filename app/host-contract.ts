import * as z from "zod";
import { existingSchema } from "./checkpoint";
import { COMMAND_IDS } from "./commands";
import { KEPT_CALLS } from "./console/kept";
import {
  descriptionSchema,
  entrySchema,
  joinProposalSchema,
  livePreviewSchema,
  relationSchema,
  targetViewSchema,
} from "./design";
import { commandSchema } from "./engine-contract";
import { type Problem, problemSchema } from "./failure";
import { exampleSchema } from "./findings";
import { PASSED_CALLS } from "./passed-calls";
import { progressSchema } from "./progress";
import { connectionSchema } from "./project/connection-schema";
import { projectSchema } from "./project/schema";
import { sourceSchema } from "./project/source-schema";
import { repairChoiceSchema } from "./repair";
import { reportSchema, tableRepairSchema } from "./report";
import { sparkLaunchSchema } from "./spark/calls";

const sampleSchema = z.object({ id: z.string(), name: z.string(), story: z.string() });
export type SampleCard = z.infer<typeof sampleSchema>;

/** The connections of the open project whose password the host does not have. */
const locked = z.array(z.string());

const openProjectSchema = z.object({ path: z.string(), project: projectSchema, locked });
export type OpenProject = z.infer<typeof openProjectSchema>;

export const localStateSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.enum(["stopped", "fetching", "starting", "stopping"]) }),
  z.object({ kind: z.literal("running"), address: z.string() }),
]);
export type LocalState = z.infer<typeof localStateSchema>;

const runSummarySchema = z.object({
  id: z.string(),
  command: commandSchema,
  startedAt: z.string(),
  seconds: z.number().optional(),
  status: reportSchema.shape.status,
  /** Whether it went on with an earlier migration. */
  resumes: z.boolean().optional(),
  repairs: z.boolean().optional(),
  /** Set on the one run that a resume would go on with. */
  resumable: z.boolean().optional(),
});
export type RunSummary = z.infer<typeof runSummarySchema>;

const pastRunSchema = z.object({ run: runSummarySchema, report: reportSchema });
export type PastRun = z.infer<typeof pastRunSchema>;

const nothing = z.object({});
const login = z.object({ name: z.string(), connection: connectionSchema });

/** Every call that the window can make. No answer ever holds a secret. */
export const CALLS = {
  start: {
    input: nothing,
    output: z.object({
      samples: z.array(sampleSchema),
      recent: z.array(z.object({ path: z.string(), name: z.string() })),
      local: localStateSchema,
      /** The project that the host holds already, or why the one it was given did not open. */
      open: openProjectSchema.optional(),
      problem: problemSchema.optional(),
      /** Whether passwords are saved, encrypted by the system, or only held in memory. */
      savesSecrets: z.boolean(),
      /** Whether `chooseProject` has a file dialog to show. */
      hasFileDialog: z.boolean(),
    }),
  },
  newProject: { input: z.object({ name: z.string() }), output: openProjectSchema },
  openSample: { input: z.object({ id: z.string() }), output: openProjectSchema },
  openProject: { input: z.object({ path: z.string() }), output: openProjectSchema },
  chooseProject: { input: nothing, output: openProjectSchema.nullable() },
  closeProject: { input: nothing, output: z.null() },
  /** The calls after it see the project as it was saved. */
  saveProject: { input: z.object({ project: projectSchema }), output: z.object({ locked }) },

  /** Keeps a password for exactly these settings. A changed address or user does not get it. */
  setSecret: { input: login.extend({ secret: z.string() }), output: z.object({ locked }) },
  /** Says what was reached. Without a `secret`, it uses the one kept for these settings. */
  testConnection: {
    input: login.extend({ secret: z.string().optional() }),
    output: z.object({ reached: z.string() }),
  },
  browse: {
    input: z.object({ connection: z.string(), folder: z.array(z.string()) }),
    output: z.array(entrySchema),
  },
  /** The source need not be in the project yet, but its connection must be. */
  describe: { input: z.object({ source: sourceSchema }), output: descriptionSchema },
  /** All foreign keys in the schema that the source is in. */
  relations: { input: z.object({ source: sourceSchema }), output: z.array(relationSchema) },
  /** The likeliest first. */
  proposeJoins: {
    input: z.object({ from: sourceSchema, to: sourceSchema }),
    output: z.array(joinProposalSchema),
  },
  /**
   * The project may be one that is only being tried out. With `whole` it rests on all rows. One
   * that a later preview with the same `whole` overtakes fails as `interrupted`.
   */
  preview: {
    input: z.object({ project: projectSchema, table: z.string(), whole: z.boolean() }),
    output: livePreviewSchema,
  },
  /** Forgets all that has been read from the sources. */
  resample: { input: nothing, output: z.null() },
  viewTarget: { input: nothing, output: targetViewSchema },
  ...PASSED_CALLS,
  ...KEPT_CALLS,

  run: {
    input: z.object({
      command: commandSchema,
      /** Tables to empty or recreate once the check has passed, which the user has confirmed. */
      existing: existingSchema,
      /** For a migration: go on with the latest one that did not end. */
      resume: z.boolean().optional(),
      /** For a verification: if anything differs, a `repair` event comes and waits for `consent`. */
      repair: z.boolean().optional(),
      /** Submits the run to Spark, in place of making it here. */
      spark: sparkLaunchSchema.optional(),
    }),
    output: pastRunSchema.extend({ locked }),
  },
  /** Without a choice, the repair changes nothing. */
  consent: { input: z.object({ choice: repairChoiceSchema.optional() }), output: z.null() },
  /** Removes what the open project's unfinished migration has staged. It cannot be resumed then. */
  discard: { input: nothing, output: z.null() },
  findSpark: { input: nothing, output: z.object({ installed: z.boolean() }) },
  stop: { input: nothing, output: z.null() },
  /** The open project's runs, the latest first. */
  runs: { input: nothing, output: z.array(runSummarySchema) },
  openRun: { input: z.object({ id: z.string() }), output: pastRunSchema },
  rejects: {
    input: z.object({ id: z.string(), table: z.string(), offset: z.int().min(0) }),
    output: z.object({
      rows: z.array(exampleSchema.extend({ code: z.string() })),
      more: z.boolean(),
    }),
  },
} as const;

export type CallName = keyof typeof CALLS;
export type Input<Name extends CallName> = z.infer<(typeof CALLS)[Name]["input"]>;
export type Output<Name extends CallName> = z.infer<(typeof CALLS)[Name]["output"]>;
export type Handlers = { [Name in CallName]: (input: Input<Name>) => Promise<Output<Name>> };

export const hostEventSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("progress"), progress: progressSchema }),
  z.object({ kind: z.literal("local"), state: localStateSchema }),
  z.object({ kind: z.literal("repair"), tables: z.array(tableRepairSchema) }),
  /** The user chose an item of the native menu. */
  z.object({ kind: z.literal("command"), id: z.enum(COMMAND_IDS) }),
  /** The system asks for a project to be opened. */
  z.object({ kind: z.literal("open"), path: z.string() }),
]);
export type HostEvent = z.infer<typeof hostEventSchema>;

export type Answer = { ok: true; value: unknown } | { ok: false; problem: Problem };

/** What carries the contract between window and host. Each side checks what it receives. */
export interface Carrier {
  call(name: CallName, input: unknown): Promise<Answer>;
  listen(listener: (event: unknown) => void): void;
}
