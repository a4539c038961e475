import * as z from "zod";

export const FINDING_CODES = [
  "key-collision",
  "static-conflict",
  "null-key",
  "unmatched",
  "bad-value",
  "lost-precision",
  "too-large",
  "target-not-empty",
  "unused",
  "fan-out",
  "large-partition",
] as const;
export type FindingCode = (typeof FINDING_CODES)[number];

/** Findings that `accept` cannot wave through, with what does settle them. */
export const UNACCEPTABLE: Partial<Record<FindingCode, string>> = {
  "key-collision": 'widen the key, or set "duplicates" to say which row is kept',
  "static-conflict": "make the column regular, or change the partition key",
};

const valuesSchema = z.record(z.string(), z.string().nullable());

/** One row that a finding is about. The rejects file holds the same records, uncut. */
export const exampleSchema = z.object({
  reason: z.string(),
  /** The target key, as far as the row got one. */
  key: valuesSchema.optional(),
  /** The source rows behind it, by the name that the table gives each source. */
  sources: z.record(
    z.string(),
    z.object({ file: z.string().optional(), line: z.number().optional(), values: valuesSchema }),
  ),
});
export type Example = z.infer<typeof exampleSchema>;

export const findingSchema = z.object({
  code: z.enum(FINDING_CODES),
  count: z.number(),
  /** Only a loss can stop a migration. Warnings and notices always count as accepted. */
  severity: z.enum(["loss", "warning", "notice"]),
  accepted: z.boolean(),
  message: z.string(),
  fix: z.string().optional(),
  /** The joined source that the finding is about, if any. */
  source: z.string().optional(),
  /** The nested column that the finding is about, if any: `lines`, or `lines.parts` inside it. */
  column: z.string().optional(),
  examples: z.array(exampleSchema),
});
export type Finding = z.infer<typeof findingSchema>;

export function blocks(finding: Finding): boolean {
  return !finding.accepted;
}

/** How a finding stands, in a word. */
export function standingOf(finding: Finding): "blocks" | "accepted" | "warning" | "notice" {
  if (blocks(finding)) return "blocks";
  return finding.severity === "loss" ? "accepted" : finding.severity;
}

/** A loss that stops the migration until the table's `accept` list names it. */
export function acceptableLoss(
  accept: readonly FindingCode[],
  loss: Omit<Finding, "severity" | "accepted" | "fix"> & { readonly fix: string },
): Finding {
  const accepted = accept.includes(loss.code);
  const fix = accepted ? undefined : `${loss.fix}, or add "${loss.code}" to the table's "accept".`;
  return { ...loss, severity: "loss", accepted, fix };
}
