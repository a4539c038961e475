import type { Problem } from "./failure";
import { type Example, type Finding, standingOf } from "./findings";
import type { PastRun } from "./host-contract";
import { DEPARTURES, type Ledger } from "./ledger";
import { type Markup, html } from "./markup";
import { EXAMPLE_WORDS, PROOF_TONES, type Proof, type Trial, outcomeOf } from "./queries/proof";
import type { Difference, Report, TableReport } from "./report";
import { REPORT_STYLE } from "./report-style";
import { outcomeTexts } from "./repair";
import {
  LEDGER_TONES,
  STANDING_TONES,
  STATUS_TONES,
  mismatchText,
  partitionsText,
  runLabel,
  verdictOf,
} from "./verdict";
import { figure, plural } from "./words";

type Cell = Markup | string | number;

/** A run's report as one page that needs no other file, and runs no script. */
export function reportPage({ name, run, report }: PastRun & { readonly name: string }): string {
  const title = `${runLabel(run)} of ${name}`;
  const started = run.startedAt.replace("T", " ").replace(/(\.\d+)?Z$/, " UTC");
  const took = run.seconds === undefined ? "" : `, took ${run.seconds.toFixed(1)} s`;
  const tone = STATUS_TONES[report.status];
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'"
        />
        <title>${title}</title>
        ${REPORT_STYLE}
      </head>
      <body>
        <main>
          <p class="muted">Widerow report · started ${started}${took}</p>
          <h1>${title}</h1>
          <div class="verdict ${tone}">
            <strong>${report.status}</strong> ${verdictOf(report)}
            ${report.error && problem(report.error)}
          </div>
          ${report.notices.map((notice) => html`<p class="notice">${notice}</p>`)}
          ${Object.entries(report.tables).map(([table, result]) => tableSection(table, result))}
          ${Object.entries(report.queries ?? {}).map(([query, proof]) => proofSection(query, proof))}
          ${surroundings(report)}
        </main>
      </body>
    </html>`.text;
}

function problem({ message, place, hint }: Problem): Markup {
  const lines = [message, place && `At ${place}.`, hint];
  return html`${lines.map((line) => line && html`<p class="lines">${line}</p>`)}`;
}

/** Numbers are set to the right, and so are the headings over them. */
function grid(heading: string, columns: readonly string[], rows: readonly (readonly Cell[])[]) {
  if (rows.length === 0) return undefined;
  const side = (index: number) => (typeof rows[0]?.[index] === "number" ? "number" : "");
  const cell = (value: Cell, index: number) =>
    html`<td class="${side(index)}">${typeof value === "number" ? figure(value) : value}</td>`;
  return html`<table>
    <caption>
      ${heading}
    </caption>
    <thead>
      <tr>
        ${columns.map((column, index) => html`<th class="${side(index)}">${column}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        (row) =>
          html`<tr>
            ${row.map(cell)}
          </tr>`,
      )}
    </tbody>
  </table>`;
}

function shown(value: string | null): Markup {
  return value === null ? html`<i>null</i>` : html`<code>${value === "" ? '""' : value}</code>`;
}

function pairs(values: Readonly<Record<string, string | null>>): Markup {
  const pair = ([name, value]: [string, string | null]) =>
    html`<span class="pair"><span class="muted">${name}</span> ${shown(value)}</span> `;
  return html`${Object.entries(values).map(pair)}`;
}

function tableSection(name: string, table: TableReport): Markup {
  const { ledger, partitions, verify, written, parentsKept } = table;
  const facts = [
    `${partitionsText(partitions)}.`,
    parentsKept && `${plural(parentsKept, "parent")} kept without a child.`,
    written !== undefined && `Cassandra acknowledged ${plural(written, "row")}.`,
    ...(table.repair ? outcomeTexts(table.repair) : []),
    verify && `Read back: ${mismatchText(verify)}.`,
  ];
  return html`<section>
    <h2>${name}</h2>
    ${ledgerStrip(ledger)}
    <p class="muted">${facts.filter(Boolean).join(" ")}</p>
    ${table.findings.map(findingBlock)}
    ${grid("Differences", ["Kind", "Key", "Cells"], (table.differences ?? []).map(differenceRow))}
    ${grid(
      "Joined and nested sources",
      ["Source", "Compared", "Offered", "Matched", "Read", "Rejected", "Unused"],
      Object.entries(table.joins).map(
        ([alias, { rules, offered, matched, read, rejected, unused }]) => [
          alias,
          rules.join("; "),
          offered,
          matched,
          read,
          rejected,
          unused,
        ],
      ),
    )}
    ${grid(
      "Largest partitions",
      ["Key", "Rows", "Bytes"],
      partitions.largest.map(({ key, rows, bytes }) => [pairs(key), rows, bytes]),
    )}
  </section>`;
}

function ledgerStrip(ledger: Ledger): Markup {
  const departures = DEPARTURES.filter((term) => ledger[term] > 0);
  const term = (sign: string, name: keyof Ledger) =>
    html`<div class="${LEDGER_TONES[name]}">
      <dt>${name}</dt>
      <dd>${sign}${figure(ledger[name])}</dd>
    </div>`;
  const shares = (["stored", ...departures] as const).filter((name) => ledger[name] > 0);
  return html`<dl class="ledger">
      ${term("", "read")} ${ledger.multiplied > 0 && term("+ ", "multiplied")}
      ${departures.map((name) => term("− ", name))} ${term("= ", "stored")}
    </dl>
    <div class="bar" aria-hidden="true">
      ${shares.map((name) => html`<span class="${LEDGER_TONES[name]}" style="flex-grow: ${String(ledger[name])}"></span>`)}
    </div>`;
}

function findingBlock(finding: Finding): Markup {
  const standing = standingOf(finding);
  return html`<div class="finding">
    <p>
      <span class="tag ${STANDING_TONES[standing]}">${finding.code} · ${standing}</span>
      ${finding.message}
    </p>
    ${finding.fix && html`<p class="muted">To fix it: ${finding.fix}</p>`}
    ${grid("Examples", ["Reason", "Rows"], finding.examples.map(exampleRow))}
  </div>`;
}

function exampleRow({ reason, key, sources }: Example): Cell[] {
  const origins = Object.entries(sources).map(([alias, { file, line, values }]) => {
    const origin = file === undefined ? alias : `${file}, line ${line}`;
    return html`<div><b>${origin}</b> ${pairs(values)}</div>`;
  });
  return [reason, html`${key && html`<div><b>key</b> ${pairs(key)}</div>`}${origins}`];
}

function differenceRow({ kind, key, cells }: Difference): Cell[] {
  const changes = cells.map(
    ({ column, found, expected }) =>
      html`<div>${column} is ${shown(found)} and should be ${shown(expected)}</div>`,
  );
  return [kind, pairs(key), html`${changes}`];
}

function proofSection(name: string, { status, table, message, cql, trials }: Proof): Markup {
  const row = (trial: Trial): Cell[] => [
    html`${pairs(trial.parameters)}${trial.largest && html`<span class="muted">(the largest)</span>`}`,
    trial.expected,
    trial.found,
    html`${outcomeOf(trial)}${trial.examples.map(({ kind, values }) => html`<div>${pairs(values)}${EXAMPLE_WORDS[kind]}</div>`)}`,
  ];
  return html`<section>
    <h2>Query ${name}${table && `, on ${table}`}</h2>
    <p><span class="tag ${PROOF_TONES[status]}">${status}</span> ${message}</p>
    ${cql && html`<p class="lines"><code>${cql}</code></p>`}
    ${grid("Trials", ["Parameters", "Rows by SQL", "Rows by CQL", "Outcome"], trials.map(row))}
  </section>`;
}

function surroundings({ sources, target, rejects }: Report): Markup | undefined {
  const read = Object.entries(sources).map(([name, source]) => [name, source.readAs, source.read]);
  if (read.length === 0 && !target) return undefined;
  return html`<section>
    <h2>Sources and target</h2>
    ${grid("Sources", ["Name", "Read from", "Rows"], read)}
    ${target && grid("Target", ["Keyspace", "Address", "Replication"], [[target.keyspace, target.address, target.replication]])}
    ${rejects && html`<p class="muted">Every row that was left behind is listed in <code>${rejects}</code>.</p>`}
  </section>`;
}
