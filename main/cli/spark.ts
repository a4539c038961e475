import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Failure, messageOf } from "../../app/failure";
import { sourceConnections } from "../../app/project/connections";
import { JOB_FILE, exportedFiles, requireJob, submitLine } from "../../app/spark/submit";
import { listed } from "../../app/words";
import type { LoadedProject } from "../host/project-file";
import type { Invocation } from "./invocation";
import { print, say } from "./terminal";

export interface SparkOptions {
  readonly out: string;
  readonly master: string;
}

/** Writes the job, and prints the line that submits it. */
export async function sparkCommand(
  invocation: Invocation,
  loaded: LoadedProject,
  { out, master }: SparkOptions,
): Promise<number> {
  const job = requireJob(
    await invocation.ask(loaded, "sparkJob", {}, sourceConnections(loaded.project)),
  );
  const files = exportedFiles(job);
  try {
    await mkdir(out, { recursive: true });
    for (const [name, text] of Object.entries(files)) {
      await writeFile(join(out, name), text, { mode: name.endsWith(".sh") ? 0o777 : 0o666 });
    }
  } catch (error) {
    throw new Failure("usage", `The job cannot be written to ${out}: ${messageOf(error)}`);
  }
  const secrets =
    job.secrets.length > 0 ? [`Set ${listed(job.secrets)} where the driver runs.`] : [];
  const wrote = `Wrote ${listed(Object.keys(files))} to ${out}.`;
  for (const line of [wrote, ...job.notices, ...secrets]) say(line);
  await print(submitLine(job, { master, fetchJars: true }, join(out, JOB_FILE)));
  return 0;
}
