import { blocks } from "./findings";
import type { Report, Status, TableReport } from "./report";
import { figure, plural } from "./words";

export const STATUS_TONES: Readonly<Record<Status, "good" | "warn" | "bad">> = {
  checked: "good",
  verified: "good",
  blocked: "bad",
  different: "bad",
  failed: "bad",
  interrupted: "warn",
};

/** What a report comes to, in a sentence. */
export function verdictOf(report: Report): string {
  const tables = Object.values(report.tables);
  const total = (count: (table: TableReport) => number | undefined) =>
    tables.reduce((sum, table) => sum + (count(table) ?? 0), 0);
  const stored = total((table) => table.ledger.stored);
  const rows = `${plural(stored, "row")} in ${plural(tables.length, "table")}`;
  switch (report.status) {
    case "checked":
      return `${rows} can be migrated. Nothing was written.`;
    case "blocked": {
      const count = total((table) => table.findings.filter(blocks).length);
      return `${plural(count, "finding")} must be fixed or accepted first. Nothing was written.`;
    }
    case "verified":
      return `${rows} read back from Cassandra, and every cell matches.`;
    case "different": {
      const [missing, different, extra] = (["missing", "different", "extra"] as const).map((kind) =>
        plural(
          total((table) => table.verify?.[kind]),
          "row",
        ),
      );
      return `Cassandra differs from the sources: ${missing} missing, ${different} different, ${extra} extra.`;
    }
    case "interrupted":
    case "failed": {
      if (tables.every((table) => table.written === undefined)) return "Nothing was written.";
      const written = total((table) => table.written);
      return `Cassandra had acknowledged ${figure(written)} of the ${rows}. They are not verified.`;
    }
  }
}
