import { expect, test } from "vitest";
import { failedReport, reportSchema } from "./report";
import { reportPage } from "./report-page";

const run = {
  id: "1",
  command: "migrate",
  startedAt: "2026-02-03T04:05:06.789Z",
  seconds: 2.54,
  status: "verified",
} as const;

/** A report in which every text that a user could have written is `text`. */
function reportWith(text) {
  const values = { [text]: text };
  const example = {
    reason: text,
    key: values,
    sources: { [text]: { file: text, line: 4, values } },
  };
  const finding = { code: "null-key", count: 7, severity: "loss", accepted: true };
  return reportSchema.parse({
    format: 1,
    status: "verified",
    tables: {
      [text]: {
        ledger: {
          read: 1207,
          multiplied: 0,
          filtered: 0,
          unmatched: 0,
          grouped: 0,
          rejected: 7,
          overwritten: 0,
          expired: 0,
          stored: 1200,
        },
        joins: {
          [text]: { read: 3, rejected: 0, unused: 1, offered: 9, matched: 8, rules: [text] },
        },
        findings: [{ ...finding, message: text, fix: text, examples: [example] }],
        partitions: {
          count: 11,
          maxRows: 45,
          maxBytes: 1900,
          largest: [{ key: values, rows: 45, bytes: 1900 }],
        },
        verify: { missing: 0, different: 0, extra: 0 },
        differences: [
          {
            kind: "different",
            key: values,
            cells: [{ column: text, expected: text, found: null }],
          },
        ],
      },
    },
    sources: { [text]: { read: 1207, columns: [], readAs: text } },
    target: { address: text, keyspace: text, replication: text },
    notices: [text],
    rejects: text,
    error: { code: "source", message: text, place: text, hint: text },
  });
}

const words = (page) => page.replace(/<style>.*<\/style>|<[^>]*>/gs, " ").replace(/\s+/g, " ");
const tags = (page) => page.match(/<[^>]*>/g);

test("the page tells when the run was, its verdict and each ledger", () => {
  const text = words(reportPage({ name: "Staff", run, report: reportWith("staff") }));
  expect(text).toContain("started 2026-02-03 04:05:06 UTC, took 2.5 s Migration of Staff");
  expect(text).toContain("1,200 rows in 1 table read back from Cassandra");
  expect(text).toContain("read 1,207 rejected − 7 stored = 1,200");
  expect(text).toContain("null-key · accepted");
});

test("users' text makes no element, wherever it stands", () => {
  const pageWith = (text) => reportPage({ name: text, run, report: reportWith(text) });
  const hostile = pageWith(`"'></title><script>alert(1)</script>&lt;`);
  expect(tags(hostile)).toEqual(tags(pageWith("plain")));
  expect(hostile).toContain("&#60;/script&#62;&#38;lt;");
});

test("the page needs no other file, and follows the reader's colours", () => {
  const page = reportPage({ name: "Staff", run, report: reportWith("staff") });
  expect(page).not.toMatch(/<script|<link|src=|href=|url\(|@import/);
  expect(page).toContain("prefers-color-scheme: dark");
});

test("a run that failed at once says why", () => {
  const report = failedReport({ code: "login", message: "Refused.", hint: "Check the user." });
  const text = words(reportPage({ name: "Staff", run, report }));
  expect(text).toContain("failed Nothing was written. Refused. Check the user.");
});
