#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import { problemOf } from "../../app/failure";
import { projectJsonSchema } from "../../app/project/json-schema";
import { failedReport } from "../../app/report";
import { loadProject } from "../host/project-file";
import {
  type RunOptions,
  cqlCommand,
  localCommand,
  previewCommand,
  printReport,
  runCommand,
} from "./commands";
import { demoCommand } from "./demo";
import { type DesignOptions, designCommand } from "./design";
import { explainCommand } from "./explain";
import { Invocation } from "./invocation";
import { serveCommand } from "./serve";
import { type SparkOptions, sparkCommand } from "./spark";
import { print } from "./terminal";

const EPILOGUE = `
Exit status:
  0  done
  1  failed or interrupted
  2  bad usage, project or input file
  3  a loss that the project does not accept (nothing was written), or a difference

Environment:
  WIDEROW_SECRET_<CONNECTION>  the password of a connection
  WIDEROW_HOME                 where Widerow keeps its files (default: ~/.widerow)
  WIDEROW_MEMORY               the default of --memory
  WIDEROW_THREADS              the default of --threads`;

const PROJECT = ["<project>", "a .widerow.json file"] as const;
const JSON_REPORT = ["--json", "print the report as JSON"] as const;
const RUNS = {
  check: "count every loss on all the data, and write nothing",
  migrate: "check, create what is missing, load and verify",
  verify: "read the sources again and compare them with Cassandra, both ways",
} as const;

function count(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

function port(text: string): number {
  if (count(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("It must be at most 65535.");
}

/** Runs a command, and makes sure that any failure ends as one message and an exit status. */
async function perform(
  json: boolean | undefined,
  work: (invocation: Invocation) => Promise<number>,
) {
  const invocation = new Invocation();
  try {
    process.exitCode = await work(invocation);
  } catch (error) {
    process.exitCode = await printReport(failedReport(problemOf(error)), json);
  } finally {
    await invocation.end();
  }
}

const program = new Command("widerow")
  .description("Moves data into Apache Cassandra: shows every loss first, and verifies the result.")
  .version(version)
  .addHelpText("after", EPILOGUE)
  .showHelpAfterError("Add --help to see how it is used.")
  .exitOverride();

program
  .command("demo")
  .description("migrate the samples into the local Cassandra and verify them")
  .option(...JSON_REPORT)
  .action((options: { json?: boolean }) => perform(options.json, (it) => demoCommand(it, options)));

program
  .command("preview")
  .description("print the rows of a target table in key order, without touching the target")
  .argument(...PROJECT)
  .argument("<table>", "a table of the project")
  .option("--limit <rows>", "how many rows to print", count, 100)
  .option("--json", "one object a line, with numbers and times as exact strings")
  .action((path: string, table: string, options: { limit: number; json?: boolean }) =>
    perform(false, async (it) => previewCommand(it, await loadProject(path), table, options)),
  );

for (const command of ["check", "migrate", "verify"] as const) {
  const run = program
    .command(command)
    .description(RUNS[command])
    .argument(...PROJECT)
    .option(...JSON_REPORT)
    .option("--memory <size>", "memory for staging, such as 1GB; the rest spills to disk")
    .action((path: string, options: RunOptions) =>
      perform(options.json, (it) => runCommand(it, command, path, options)),
    );
  if (command === "check") continue;
  run
    .option("--rate <rows>", "write at most so many rows a second, to spare a live cluster")
    .option("--threads <number>", "how many threads write (default: by the number of cores)");
  if (command === "verify") {
    run
      .option("--repair", "show what differs, and write the missing and different rows")
      .option("--overwrite", "with --repair: also change cells that someone else wrote")
      .option("--delete-extra", "with --repair: delete the rows that the sources do not have")
      .option("--dry-run", "with --repair: only show what it would change");
    continue;
  }
  run
    .option("--resume", "go on with the migration that was interrupted or failed")
    .option("--empty <table...>", "delete all rows of these tables, once the check has passed")
    .option("--recreate <table...>", "drop and create these tables, once the check has passed");
}

program
  .command("cql")
  .description("print the schema, without connecting to anything")
  .argument(...PROJECT)
  .action((path: string) => perform(false, () => cqlCommand(path)));

program
  .command("design")
  .description("derive the tables that serve some queries, or the project's saved ones")
  .argument(...PROJECT)
  .option("--query <sql>", "a SELECT over the project's sources, or the tables behind them")
  .addOption(
    new Option("--file <path>", "a file of queries, each ended by a semicolon").conflicts("query"),
  )
  .option("--bucket", "split partitions that would be too large")
  .option(
    "--json",
    'for one --query, the table to paste into "tables"; else "tables" and "queries"',
  )
  .action((path: string, options: DesignOptions) =>
    perform(false, async (it) => designCommand(it, await loadProject(path), options)),
  );

program
  .command("explain")
  .description("print what is asked of each source, and which filters are pushed down")
  .argument(...PROJECT)
  .option("--json", "print the plan as JSON")
  .action((path: string, options: { json?: boolean }) =>
    perform(options.json, async (it) => explainCommand(it, await loadProject(path), options)),
  );

program
  .command("spark")
  .description("write the project as a PySpark job, and print the line that submits it")
  .argument(...PROJECT)
  .requiredOption("--out <folder>", "where to write job.py, schema.cql and submit.sh")
  .option("--master <url>", "the master to put in the line", "yarn")
  .action((path: string, options: SparkOptions) =>
    perform(false, async (it) => sparkCommand(it, await loadProject(path), options)),
  );

program
  .command("schema")
  .description("print the JSON Schema of a project file, with which editors complete it")
  .action(() => print(JSON.stringify(projectJsonSchema(), null, 2)));

program
  .command("serve")
  .description("serve the studio to a browser on loopback, and print its address")
  .argument("[project]", "a .widerow.json file to open")
  .option("--port <number>", "the port to listen on (default: a free one)", port)
  .action((path: string | undefined, options: { port?: number }) =>
    perform(false, (it) => serveCommand(it, path, options.port ?? 0)),
  );

program
  .command("local")
  .description("print the address of the local Cassandra, and keep it running until Ctrl-C")
  .action(() => perform(false, localCommand));

program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : 2;
});
