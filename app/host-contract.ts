import { z } from "zod";
import { commandSchema, previewRowSchema } from "./engine-contract";
import type { Problem } from "./failure";
import { progressSchema } from "./progress";
import { projectSchema } from "./project/schema";
import { reportSchema } from "./report";

const sampleSchema = z.object({ id: z.string(), name: z.string(), story: z.string() });
export type SampleCard = z.infer<typeof sampleSchema>;

const openProjectSchema = z.object({
  path: z.string(),
  project: projectSchema,
  /** Connections whose password the host does not have. */
  locked: z.array(z.string()),
});
export type OpenProject = z.infer<typeof openProjectSchema>;

export const localStateSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.enum(["stopped", "fetching", "starting", "stopping"]) }),
  z.object({ kind: z.literal("running"), address: z.string() }),
]);
export type LocalState = z.infer<typeof localStateSchema>;

/**
 * Every call that the window can make. None takes a path: the host acts only on the project that
 * the user opened through it.
 */
export const CALLS = {
  start: {
    input: z.object({}),
    output: z.object({
      samples: z.array(sampleSchema),
      local: localStateSchema,
      /** Whether the host holds a project already, as when one was named on the command line. */
      hasProject: z.boolean(),
    }),
  },
  openSample: { input: z.object({ id: z.string() }), output: openProjectSchema },
  chooseProject: { input: z.object({}), output: openProjectSchema.nullable() },
  reloadProject: { input: z.object({}), output: openProjectSchema },
  closeProject: { input: z.object({}), output: z.null() },
  unlock: {
    input: z.object({ secrets: z.record(z.string(), z.string()) }),
    output: openProjectSchema,
  },
  run: {
    input: z.object({ command: commandSchema }),
    output: z.object({
      report: reportSchema,
      previews: z.record(z.string(), z.array(previewRowSchema)),
      locked: z.array(z.string()),
    }),
  },
  stop: { input: z.object({}), output: z.null() },
} as const;

export type CallName = keyof typeof CALLS;
export type Input<Name extends CallName> = z.infer<(typeof CALLS)[Name]["input"]>;
export type Output<Name extends CallName> = z.infer<(typeof CALLS)[Name]["output"]>;
export type Handlers = { [Name in CallName]: (input: Input<Name>) => Promise<Output<Name>> };

export const hostEventSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("progress"), progress: progressSchema }),
  z.object({ kind: z.literal("local"), state: localStateSchema }),
]);
export type HostEvent = z.infer<typeof hostEventSchema>;

export type Answer = { ok: true; value: unknown } | { ok: false; problem: Problem };

/** What carries the contract between window and host. Each side checks what it receives. */
export interface Carrier {
  call(name: CallName, input: unknown): Promise<Answer>;
  listen(listener: (event: unknown) => void): void;
}
