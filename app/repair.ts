import * as z from "zod";
import { plural } from "./words";

/** What the user allows a repair beyond writing over Widerow's own cells. */
export const repairChoiceSchema = z.object({ overwrite: z.boolean(), deleteExtra: z.boolean() });
export type RepairChoice = z.infer<typeof repairChoiceSchema>;

/** What a repair found in one table, in rows. */
export const repairPlanSchema = z.object({
  missing: z.number(),
  /** With a wrong cell that Widerow wrote, or without a cell that they should have. */
  stale: z.number(),
  /** With a wrong cell that someone else wrote. Such a row may be missing or stale as well. */
  contested: z.number(),
  /** Not in the sources, and written by Widerow. */
  extra: z.number(),
  /** Not in the sources, and not known to be Widerow's. */
  foreign: z.number(),
});
export type RepairPlan = z.infer<typeof repairPlanSchema>;

export const repairOutcomeSchema = repairPlanSchema.extend({
  /** Absent where the repair was only shown. */
  chosen: repairChoiceSchema.optional(),
  /** Whether Cassandra acknowledged all of it. */
  finished: z.boolean(),
});
export type RepairOutcome = z.infer<typeof repairOutcomeSchema>;

export interface RepairStep {
  readonly rows: number;
  readonly text: string;
  readonly effect: "write" | "overwrite" | "delete" | "leave";
  /** What would have to be allowed for rows that are left. */
  readonly needs: readonly (keyof RepairChoice)[];
}

/** What a repair does with each kind of row that it found. */
export function repairSteps(plan: RepairPlan, choice: RepairChoice): RepairStep[] {
  const step = (
    rows: number,
    effect: RepairStep["effect"],
    what: (rows: number) => string,
    ...wanted: (keyof RepairChoice)[]
  ): RepairStep => {
    const needs = wanted.filter((one) => !choice[one]);
    return { rows, text: what(rows), effect: needs.length > 0 ? "leave" : effect, needs };
  };
  const others = "that someone else wrote";
  return [
    step(plan.missing, "write", (n) => plural(n, "missing row")),
    step(plan.stale, "write", (n) => `the outdated cells of ${plural(n, "row")}`),
    step(
      plan.contested,
      "overwrite",
      (n) => `cells ${others}, in ${plural(n, "row")}`,
      "overwrite",
    ),
    step(
      plan.extra,
      "delete",
      (n) => `${plural(n, "extra row")} that Widerow wrote`,
      "deleteExtra",
    ),
    step(
      plan.foreign,
      "delete",
      (n) => `${plural(n, "extra row")} ${others}`,
      "deleteExtra",
      "overwrite",
    ),
  ].filter(({ rows }) => rows > 0);
}

export function changesAnything(plan: RepairPlan, choice: RepairChoice): boolean {
  return repairSteps(plan, choice).some(({ effect }) => effect !== "leave");
}

const VERBS = {
  write: ["Will write", "Wrote"],
  overwrite: ["Will overwrite", "Overwrote"],
  delete: ["Will delete", "Deleted"],
  leave: ["Will leave", "Left"],
} as const;

export function stepText({ effect, text }: RepairStep, done = false): string {
  return `${VERBS[effect][done ? 1 : 0]} ${text}`;
}

/** What came of a repair, a sentence for each kind of row. */
export function outcomeTexts({ chosen, finished, ...plan }: RepairOutcome): string[] {
  if (!chosen) return [];
  if (!finished) return ["The repair did not finish."];
  return repairSteps(plan, chosen).map((step) => `${stepText(step, true)}.`);
}
