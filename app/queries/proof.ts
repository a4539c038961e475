import * as z from "zod";
import type { SavedQuery } from "../project/query-schema";
import { figure, plural } from "../words";

const valuesSchema = z.record(z.string(), z.string().nullable());

/** One choice of parameters, put to the sources as SQL and to Cassandra as CQL. */
const trialSchema = z.object({
  parameters: valuesSchema,
  /** Its equalities are those that the most rows share. */
  largest: z.boolean(),
  /** The rows that the SQL gave, and those that the CQL did. */
  expected: z.number(),
  found: z.number(),
  missing: z.number(),
  extra: z.number(),
  /** Counted only where the rows themselves are right. Rows that tie may come in any order. */
  misplaced: z.number(),
  examples: z.array(
    z.object({ kind: z.enum(["missing", "extra", "misplaced"]), values: valuesSchema }),
  ),
});
export type Trial = z.infer<typeof trialSchema>;

export const proofSchema = z.object({
  /** `unproved` is a query that could not be tried, or that differs by what the table accepts. */
  status: z.enum(["proved", "failed", "unproved"]),
  message: z.string(),
  /** The query as it stood in the project. */
  sql: z.string().optional(),
  table: z.string().optional(),
  cql: z.string().optional(),
  trials: z.array(trialSchema),
});
export type Proof = z.infer<typeof proofSchema>;

/** A report's proof of a query, unless the query's SQL or its table is another by now. */
export function proofOf(
  proofs: Readonly<Record<string, Proof>> | undefined,
  name: string,
  { sql, table }: Partial<SavedQuery> = {},
): Proof | undefined {
  const proof = proofs?.[name];
  return table !== undefined && proof?.table === table && proof.sql === sql ? proof : undefined;
}

export const PROOF_TONES = { proved: "good", failed: "bad", unproved: "warn" } as const;

export const EXAMPLE_WORDS = {
  missing: "is missing from Cassandra's answer",
  extra: "is not in the SQL's answer",
  misplaced: "is out of order",
} as const;

export function agrees({ missing, extra, misplaced }: Trial): boolean {
  return missing + extra + misplaced === 0;
}

/** How Cassandra's answer stands to the SQL's, in a few words. */
export function outcomeOf(trial: Trial): string {
  const { missing, extra, misplaced } = trial;
  const faults = [
    missing > 0 && `${figure(missing)} missing`,
    extra > 0 && `${figure(extra)} extra`,
    misplaced > 0 && `${figure(misplaced)} out of order`,
  ];
  return agrees(trial) ? "the same" : faults.filter(Boolean).join(", ");
}

/** `excuse` names what the table accepts that would make its answers differ. */
export function judged(
  trials: readonly Trial[],
  ordered: boolean,
  excuse?: string,
): Pick<Proof, "status" | "message"> {
  const wrong = trials.filter((trial) => !agrees(trial));
  const rows = trials.reduce((sum, trial) => sum + trial.expected, 0);
  if (wrong.length === 0) {
    if (rows === 0)
      return {
        status: "unproved",
        message: "No parameters were found for which the SQL returns a row.",
      };
    const same = ordered ? "the same rows in the same order" : "the same rows";
    return {
      status: "proved",
      message: `SQL and CQL gave ${same} in ${plural(trials.length, "trial")}, ${plural(rows, "row")} in all.`,
    };
  }
  const differs = `Cassandra's answer differs from the SQL's in ${figure(wrong.length)} of ${plural(trials.length, "trial")}.`;
  return excuse
    ? { status: "unproved", message: `${differs} That may be because ${excuse}.` }
    : { status: "failed", message: differs };
}
