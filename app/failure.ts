import * as z from "zod";

/** Causes that lie in what the user wrote or supplied. The others lie in the surroundings. */
const INPUT_CODES = ["usage", "project", "expression", "not-found", "input", "schema"] as const;
const RUN_CODES = [
  "unreachable",
  "login",
  "source",
  "target",
  "workspace",
  "local-cassandra",
  "interrupted",
  "internal",
] as const;

/** A failure as plain data, which is how it crosses threads and processes. */
export const problemSchema = z.object({
  code: z.enum([...INPUT_CODES, ...RUN_CODES]),
  message: z.string(),
  place: z.string().optional(),
  hint: z.string().optional(),
});
export type Problem = z.infer<typeof problemSchema>;

export class Failure extends Error {
  readonly problem: Problem;

  constructor(code: Problem["code"], message: string, more: Pick<Problem, "place" | "hint"> = {}) {
    super(message);
    this.problem = { code, message, ...more };
  }
}

export function failureOf({ code, message, place, hint }: Problem): Failure {
  return new Failure(code, message, { place, hint });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function problemOf(error: unknown): Problem {
  if (error instanceof Failure) return error.problem;
  return { code: "internal", message: `Widerow met an unexpected error: ${messageOf(error)}` };
}

export function isInputProblem(problem: Problem): boolean {
  return INPUT_CODES.some((code) => code === problem.code);
}

/** Runs `work`, and gives `place` to any failure of it that has none yet. */
export async function at<T>(place: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Failure) || error.problem.place) throw error;
    throw failureOf({ ...error.problem, place });
  }
}

/** For a look-up that earlier validation has made certain. */
export function certain<T>(value: T | null | undefined, what: string): T {
  if (value === undefined || value === null) throw new Error(`${what} is missing`);
  return value;
}
