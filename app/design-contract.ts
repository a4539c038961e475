import * as z from "zod";
import { jobSchema } from "./engine-contract";
import { problemSchema } from "./failure";
import { CALLS } from "./host-contract";
import { PASSED_CALLS } from "./passed-calls";

/** The conversation between the host and the long-lived worker that serves the design screens. */

const designContextSchema = jobSchema.pick({
  project: true,
  projectFolder: true,
  secrets: true,
});
export type DesignContext = z.infer<typeof designContextSchema>;

/** Most are calls of the window that the host passes on. */
export const DESIGN_CALLS = {
  testConnection: { input: z.object({ name: z.string() }), output: CALLS.testConnection.output },
  browse: CALLS.browse,
  describe: CALLS.describe,
  relations: CALLS.relations,
  proposeJoins: CALLS.proposeJoins,
  preview: { input: CALLS.preview.input.omit({ project: true }), output: CALLS.preview.output },
  resample: CALLS.resample,
  viewTarget: CALLS.viewTarget,
  ...PASSED_CALLS,
  rejects: {
    input: CALLS.rejects.input.omit({ id: true }).extend({ file: z.string() }),
    output: CALLS.rejects.output,
  },
} as const;

export type DesignCall = keyof typeof DESIGN_CALLS;
export type DesignInput<Name extends DesignCall> = z.infer<(typeof DESIGN_CALLS)[Name]["input"]>;
export type DesignOutput<Name extends DesignCall> = z.infer<(typeof DESIGN_CALLS)[Name]["output"]>;

export const toDesignSchema = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("call"),
    id: z.number(),
    name: z.enum(Object.keys(DESIGN_CALLS) as [DesignCall, ...DesignCall[]]),
    input: z.unknown(),
    context: designContextSchema,
  }),
  /** Answers the request for the local Cassandra. */
  z.object({
    kind: z.literal("local"),
    address: z.string().optional(),
    problem: problemSchema.optional(),
  }),
  z.object({ kind: z.literal("close") }),
]);
export type ToDesign = z.infer<typeof toDesignSchema>;

export const fromDesignSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("value"), id: z.number(), value: z.unknown() }),
  z.object({ kind: z.literal("problem"), id: z.number(), problem: problemSchema }),
  /** Asks for the address of the local Cassandra. */
  z.object({ kind: z.literal("local") }),
]);
export type FromDesign = z.infer<typeof fromDesignSchema>;
