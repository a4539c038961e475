import { type Example, type Finding, standingOf } from "../../app/findings";
import { ledgerText } from "../../app/ledger";
import { EXAMPLE_WORDS, type Proof, agrees, outcomeOf } from "../../app/queries/proof";
import { outcomeTexts } from "../../app/repair";
import type { Difference, Report, TableReport } from "../../app/report";
import { mismatchText, partitionsText, verdictOf } from "../../app/verdict";
import { clipped, figure, plural } from "../../app/words";
import { colours, inert } from "./terminal";

const EXAMPLES_SHOWN = 4;
const { bold, dim, green, red, yellow } = colours;

/** The report for a person. */
export function reportText(report: Report): string {
  const { status, target, sources, notices, rejects } = report;
  const paint = status === "verified" || status === "checked" ? green : red;
  const header = [
    ...Object.entries(sources).map(
      ([name, s]) => `Source ${name}: ${plural(s.read, "row")} from ${s.readAs}`,
    ),
    ...(target
      ? [`Target ${target.keyspace} at ${target.address}, replication ${target.replication}`]
      : []),
  ];
  const blocks = [
    header.map((line) => dim(inert(line))),
    ...Object.entries(report.tables).map(([name, table]) => tableLines(name, table)),
    ...Object.entries(report.queries ?? {}).map(([name, proof]) => proofLines(name, proof)),
    notices.map((notice) => `${yellow("Notice:")} ${inert(notice)}`),
    [
      ...(rejects ? [`Rows that are not stored are listed in ${inert(rejects)}`] : []),
      `${paint(bold(`${status.toUpperCase()}:`))} ${inert(verdictOf(report))}`,
    ],
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

export function tableLines(name: string, table: TableReport): string[] {
  const { ledger, partitions, verify } = table;
  const joins = Object.entries(table.joins).map(
    ([alias, { matched, offered, rules }]) =>
      `Join ${alias}: ${figure(matched)} of ${plural(offered, "row")} match on ${rules.join("; ")}`,
  );
  const lines = [
    ledgerText(ledger),
    partitionsText(partitions),
    ...(table.parentsKept
      ? [
          `${plural(table.parentsKept, "parent")} without children kept, with only the static columns`,
        ]
      : []),
    ...joins.map(inert),
    ...table.findings.flatMap(findingLines),
    ...(table.repair ? outcomeTexts(table.repair) : []),
    ...(verify ? [`Read back: ${mismatchText(verify)}`] : []),
    ...(table.differences ?? []).map((difference) => `  ${inert(differenceText(difference))}`),
  ];
  return [bold(name), ...lines.map((line) => `  ${line}`)];
}

function proofLines(name: string, { status, table, message, trials }: Proof): string[] {
  const paint = { proved: green, failed: red, unproved: yellow }[status];
  const failures = trials.filter((trial) => !agrees(trial)).slice(0, EXAMPLES_SHOWN);
  const details = failures.flatMap((trial) => [
    `(${valuesText(trial.parameters)}) SQL gave ${plural(trial.expected, "row")} and CQL ${figure(trial.found)}: ${outcomeOf(trial)}`,
    ...trial.examples.map(({ kind, values }) => `  (${valuesText(values)}) ${EXAMPLE_WORDS[kind]}`),
  ]);
  return [
    bold(inert(`Query ${name}${table ? `, on ${table}` : ""}`)),
    `  ${paint(status)}: ${inert(message)}`,
    ...details.map((line) => dim(`    ${inert(line)}`)),
  ];
}

export function findingText(finding: Finding, paint: (label: string) => string = String): string {
  return `${paint(`${finding.code} (${standingOf(finding)})`)}: ${inert(finding.message)}`;
}

function findingLines(finding: Finding): string[] {
  const standing = standingOf(finding);
  const paint = { blocks: red, accepted: yellow, warning: yellow, notice: dim }[standing];
  const routine =
    standing === "notice" || (finding.code === "target-not-empty" && finding.accepted);
  const examples = routine ? [] : finding.examples.slice(0, EXAMPLES_SHOWN);
  return [
    findingText(finding, paint),
    ...examples.flatMap(exampleLines).map((line) => dim(`    ${inert(line)}`)),
    ...(finding.fix ? [`    Fix: ${inert(finding.fix)}`] : []),
  ];
}

function shown(value: string | null): string {
  const isPlain = value !== null && value !== "null" && /^[\w.:+-]+$/.test(value);
  return isPlain ? value : JSON.stringify(value);
}

function valuesText(values: Readonly<Record<string, string | null>>): string {
  const pairs = Object.entries(values).map(([name, value]) => `${name}=${shown(value)}`);
  return clipped(pairs.join(", "), 160);
}

function exampleLines({ reason, key, sources }: Example): string[] {
  const origins = Object.entries(sources).map(([alias, { file, line, values }]) => {
    return `  ${file === undefined ? alias : `${file} line ${line}`}: ${valuesText(values)}`;
  });
  return [key ? `(${valuesText(key)}) ${reason}` : reason, ...origins];
}

export function differenceText({ kind, key, cells }: Difference): string {
  const changes = cells.map(
    (c) => `${c.column} is ${shown(c.found)} and should be ${shown(c.expected)}`,
  );
  return [`${kind} (${valuesText(key)})`, ...changes].join(": ");
}
