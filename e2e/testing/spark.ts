import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { reportSchema } from "../../app/report";
import { sparkForTests } from "../servers/spark";
import { PASSWORD } from "./scratch";

/** Exports the scratch project, and gives the path of its job. */
export async function exported(scratch, env = {}) {
  const out = join(scratch.folder, "out");
  const { exit, stderr } = await scratch.cli(["spark", scratch.path, "--out", out], env);
  if (exit !== 0) throw new Error(stderr);
  return join(out, "job.py");
}

/** Runs a job through spark-submit, and gives its exit status, its report and all that it printed. */
export async function submitted(
  job,
  args = [],
  { master = "local[1]", env = {}, settings = {} } = {},
) {
  const results = join(dirname(job), `results-${Date.now()}`);
  const spark = sparkForTests(dirname(job), settings);
  const child = spawn(spark.submit, ["--master", master, job, ...args, "--results", results], {
    cwd: dirname(job),
    env: {
      ...process.env,
      ...spark.env,
      WIDEROW_SECRET_HR: PASSWORD,
      TZ: "Asia/Kathmandu",
      ...env,
    },
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text) => (output += text));
  const [exit] = await once(child, "close");
  if (!existsSync(join(results, "report.json"))) throw new Error(output.slice(-5000));
  const report = JSON.parse(readFileSync(join(results, "report.json"), "utf8"));
  expect(reportSchema.parse(report)).toEqual(report);
  return { exit, report, output };
}

/** The lines of a report's rejects file, in an order that does not depend on the engine. */
export function rejectsOf({ rejects }) {
  return rejects ? readFileSync(rejects, "utf8").trimEnd().split("\n").sort() : [];
}

/** A database gives its rows in no order, so which of them become examples is left open. */
export function withoutExamples(tables) {
  return JSON.parse(
    JSON.stringify(tables, (key, value) => (key === "examples" ? value.length : value)),
  );
}
