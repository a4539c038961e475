import { randomBytes } from "node:crypto";
import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { commandSchema } from "../../app/engine-contract";
import type { Report } from "../../app/report";
import { inHome, jsonText, privateFolder, writeWhole } from "./home";

const RUN_FORMAT = 1;

const runRecordSchema = z.object({
  format: z.literal(RUN_FORMAT),
  command: commandSchema,
  /** The path of the project file. */
  project: z.string(),
  startedAt: z.string(),
  now: z.string(),
  writeTime: z.string(),
  /** Whether each table was empty. It is there once the run has begun to write. */
  empty: z.record(z.string(), z.boolean()).optional(),
});
export type RunRecord = z.infer<typeof runRecordSchema>;

/** The folder in which one run leaves its record, its report and its rejects. */
export class RunFolder {
  private constructor(
    private readonly path: string,
    private readonly record: RunRecord,
  ) {}

  static async create(facts: Omit<RunRecord, "format">): Promise<RunFolder> {
    const name = `${facts.startedAt.replace(/[-:.]/g, "")}-${randomBytes(2).toString("hex")}`;
    const path = await privateFolder(inHome("runs", name));
    const folder = new RunFolder(path, { format: RUN_FORMAT, ...facts });
    await folder.save("run.json", folder.record);
    return folder;
  }

  get rejectsFile(): string {
    return join(this.path, "rejects.jsonl");
  }

  beginWriting(empty: Record<string, boolean>): Promise<void> {
    return this.save("run.json", { ...this.record, empty });
  }

  saveReport(report: Report): Promise<void> {
    return this.save("report.json", report);
  }

  private save(name: string, value: unknown): Promise<void> {
    return writeWhole(join(this.path, name), jsonText(value));
  }
}

/** The latest run of a project that wrote to its target. */
export async function lastMigration(project: string): Promise<RunRecord | undefined> {
  const names = await readdir(inHome("runs")).catch(() => []);
  for (const name of names.sort().reverse()) {
    const record = await readFile(inHome("runs", name, "run.json"), "utf8")
      .then((text) => runRecordSchema.parse(JSON.parse(text)))
      .catch(() => undefined);
    if (record?.project === project && record.empty) return record;
  }
  return undefined;
}
