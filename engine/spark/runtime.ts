import aggregates from "./runtime/aggregates.py?raw";
import arithmetic from "./runtime/arithmetic.py?raw";
import binaryFiles from "./runtime/binary_files.py?raw";
import cassandraText from "./runtime/cassandra_text.py?raw";
import check from "./runtime/check.py?raw";
import cluster from "./runtime/cluster.py?raw";
import conversion from "./runtime/conversion.py?raw";
import csvFiles from "./runtime/csv_files.py?raw";
import digits from "./runtime/digits.py?raw";
import expressions from "./runtime/expressions.py?raw";
import extract from "./runtime/extract.py?raw";
import files from "./runtime/files.py?raw";
import findings from "./runtime/findings.py?raw";
import folders from "./runtime/folders.py?raw";
import grouping from "./runtime/grouping.py?raw";
import job from "./runtime/job.py?raw";
import joinFindings from "./runtime/join_findings.py?raw";
import jsonValues from "./runtime/json_values.py?raw";
import load from "./runtime/load.py?raw";
import nesting from "./runtime/nesting.py?raw";
import operand from "./runtime/operand.py?raw";
import oracle from "./runtime/oracle.py?raw";
import partitions from "./runtime/partitions.py?raw";
import plan from "./runtime/plan.py?raw";
import readings from "./runtime/readings.py?raw";
import records from "./runtime/records.py?raw";
import run from "./runtime/run.py?raw";
import shape from "./runtime/shape.py?raw";
import shaping from "./runtime/shaping.py?raw";
import spellings from "./runtime/spellings.py?raw";
import sql from "./runtime/sql.py?raw";
import steps from "./runtime/steps.py?raw";
import target from "./runtime/target.py?raw";
import textFunctions from "./runtime/text_functions.py?raw";
import timeFunctions from "./runtime/time_functions.py?raw";
import unify from "./runtime/unify.py?raw";
import verify from "./runtime/verify.py?raw";
import words from "./runtime/words.py?raw";

/** Each after those that it imports. They share one namespace in the job. */
const MODULES = [
  words,
  plan,
  sql,
  digits,
  operand,
  readings,
  unify,
  arithmetic,
  textFunctions,
  jsonValues,
  timeFunctions,
  expressions,
  aggregates,
  steps,
  conversion,
  run,
  spellings,
  extract,
  folders,
  files,
  csvFiles,
  binaryFiles,
  cluster,
  cassandraText,
  oracle,
  shaping,
  grouping,
  nesting,
  shape,
  records,
  findings,
  joinFindings,
  partitions,
  target,
  check,
  load,
  verify,
  job,
];

const IMPORT = /^(?:import \S+|from (\S+) import (?:\(([^)]*)\)|(.*)))\n/gm;
const TITLE = /^"""\n?(.*?)\n?"""\n/s;

/** The fixed part of every job, as one module. */
export function runtimeText(): string {
  const modules = MODULES.map((text) => text.replaceAll("\r\n", "\n"));
  const plain = new Set<string>();
  const named = new Map<string, Set<string>>();
  for (const [line, from, listed, inline] of modules.flatMap((text) => [
    ...text.matchAll(IMPORT),
  ])) {
    if (!from) plain.add(line.trim());
    else if (!from.startsWith(".")) {
      const names = (listed ?? inline ?? "").match(/\w+/g) ?? [];
      named.set(from, new Set([...(named.get(from) ?? []), ...names]));
    }
  }
  const [future = "", ...others] = [...named]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([from, names]) => `from ${from} import ${[...names].sort().join(", ")}`);
  const sections = modules.map((text) => {
    const title = (TITLE.exec(text)?.[1] ?? "").replace(/^/gm, "# ");
    return `# ${"-".repeat(98)}\n${title}\n\n\n${text.replace(TITLE, "").replace(IMPORT, "").trim()}`;
  });
  return [`${future}\n\n${[...[...plain].sort(), ...others].join("\n")}`, ...sections].join(
    "\n\n\n",
  );
}
