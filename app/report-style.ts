import { html } from "./markup";

/** The studio's colours, repeated here because a saved report is opened far from the studio. */
export const REPORT_STYLE = html`<style>
  :root {
    color-scheme: light dark;
    --page: #f5f6f8;
    --surface: #ffffff;
    --band: #f3f5f9;
    --line: #dcdfe6;
    --text: #1b2030;
    --muted: #596175;
    --good: #116b3c;
    --good-soft: #e1f4e8;
    --warn: #825200;
    --warn-soft: #fdf1d6;
    --bad: #b3261e;
    --bad-soft: #fce8e6;
  }
  @media screen and (prefers-color-scheme: dark) {
    :root {
      --page: #14171e;
      --surface: #1b1f28;
      --band: #262c3a;
      --line: #323949;
      --text: #e5e8f0;
      --muted: #a0a8bb;
      --good: #6fd49a;
      --good-soft: #173325;
      --warn: #efc064;
      --warn-soft: #382d14;
      --bad: #ff9d94;
      --bad-soft: #41201e;
    }
  }
  body {
    margin: 0;
    background: var(--page);
    color: var(--text);
    font:
      14px/1.5 Inter,
      system-ui,
      "Segoe UI",
      sans-serif;
    font-variant-numeric: tabular-nums;
    overflow-wrap: anywhere;
  }
  main {
    max-width: 960px;
    margin: 0 auto;
    padding: 32px 24px 64px;
  }
  h1 {
    margin: 0 0 16px;
    font-size: 26px;
    line-height: 1.2;
  }
  h2 {
    margin: 0 0 12px;
    font-size: 17px;
  }
  p {
    margin: 6px 0;
  }
  code {
    font:
      12.5px ui-monospace,
      "SF Mono",
      Consolas,
      "DejaVu Sans Mono",
      monospace;
  }
  code,
  .lines {
    white-space: pre-wrap;
  }
  i,
  caption,
  th,
  .muted {
    color: var(--muted);
  }
  section {
    margin-top: 20px;
    padding: 20px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--surface);
  }
  .good {
    --ink: var(--good);
    --soft: var(--good-soft);
  }
  .warn,
  .notice {
    --ink: var(--warn);
    --soft: var(--warn-soft);
  }
  .bad {
    --ink: var(--bad);
    --soft: var(--bad-soft);
  }
  .plain {
    --ink: var(--muted);
    --soft: var(--band);
  }
  .verdict,
  .notice {
    padding: 12px 16px;
    border-radius: 8px;
    background: var(--soft);
  }
  .verdict strong {
    margin-right: 8px;
    color: var(--ink);
    text-transform: capitalize;
  }
  .ledger {
    display: flex;
    flex-wrap: wrap;
    gap: 8px;
    margin: 0;
  }
  .ledger div {
    min-width: 72px;
    padding: 8px 14px;
    border-radius: 6px;
    background: var(--soft);
  }
  .ledger dt {
    color: var(--ink);
    font-size: 12px;
  }
  .ledger dd {
    margin: 0;
    font-size: 18px;
    font-weight: 600;
  }
  .bar {
    display: flex;
    gap: 2px;
    margin: 12px 0;
  }
  .bar span {
    min-width: 3px;
    height: 6px;
    border-radius: 3px;
    background: var(--ink);
  }
  .finding {
    margin-top: 14px;
    padding-top: 10px;
    border-top: 1px solid var(--line);
  }
  .tag {
    margin-right: 4px;
    padding: 2px 8px;
    border-radius: 10px;
    background: var(--soft);
    color: var(--ink);
    font-size: 12px;
    font-weight: 600;
  }
  .pair {
    margin-left: 6px;
  }
  table {
    width: 100%;
    margin-top: 14px;
    border-collapse: collapse;
    font-size: 13px;
  }
  caption {
    padding-bottom: 4px;
    font-weight: 600;
    text-align: left;
  }
  th {
    background: var(--band);
    font-weight: 500;
    white-space: nowrap;
  }
  th,
  td {
    padding: 5px 10px;
    border-bottom: 1px solid var(--line);
    text-align: left;
    vertical-align: top;
  }
  td:first-child {
    min-width: 110px;
  }
  .number {
    text-align: right;
    white-space: nowrap;
  }
</style>`;
