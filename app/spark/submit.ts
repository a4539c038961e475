import { Failure } from "../failure";
import { plural } from "../words";
import type { SparkExport, SparkJob, SparkLaunch } from "./calls";

export const JOB_FILE = "job.py";

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function submitArguments(job: SparkJob, { master, fetchJars }: SparkLaunch): string[] {
  return ["--master", master, ...(fetchJars ? ["--packages", job.packages.join(",")] : [])];
}

function commandLine({ hadoopUser }: SparkJob, words: readonly string[]): string {
  const user = hadoopUser === undefined ? [] : [`HADOOP_USER_NAME=${shellWord(hadoopUser)}`];
  return [...user, "spark-submit", ...words].join(" ");
}

export function submitLine(job: SparkJob, launch: SparkLaunch, path = JOB_FILE): string {
  return commandLine(job, [...submitArguments(job, launch), path].map(shellWord));
}

/** The files of an export, by name. */
export function exportedFiles(job: SparkJob): Record<string, string> {
  const words = [
    "--master",
    '"$master"',
    "--packages",
    job.packages.join(","),
    `"$(dirname "$0")/${JOB_FILE}"`,
    '"$@"',
  ];
  const script = [
    "#!/bin/sh",
    ...job.secrets.map((variable) => `: "\${${variable}:?must hold the secret of its connection}"`),
    'master="${1:?usage: submit.sh MASTER [check|migrate|verify] [OPTION...]}"',
    "shift",
    commandLine(job, words),
  ];
  return {
    [JOB_FILE]: job.python,
    "schema.cql": `${job.schema}\n`,
    "submit.sh": `${script.join("\n")}\n`,
  };
}

export function requireJob({ job, refusals }: SparkExport): SparkJob {
  if (job) return job;
  const each = refusals.map(({ place, what }) => `${what} (${place})`);
  const message = `The Spark job cannot do ${plural(each.length, "thing")} as Widerow does: ${each.join("; ")}.`;
  const hint =
    "Change the project there, or migrate without Spark. docs/spark.md lists what the job does.";
  throw new Failure("project", message, { place: refusals[0]?.place, hint });
}
