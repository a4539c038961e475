import { z } from "zod";
import { explanationSchema } from "./explanation";

/** The calls of the plan and of SQL over the sources, which the host passes on to the design worker. */
export const SQL_CALLS = {
  explain: { input: z.object({}), output: explanationSchema },
} as const;
