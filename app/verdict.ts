import type { Command } from "./engine-contract";
import { blocks, type standingOf } from "./findings";
import type { RunSummary } from "./host-contract";
import type { Ledger } from "./ledger";
import type { Proof } from "./queries/proof";
import { changesAnything } from "./repair";
import type { Report, Status, TableReport } from "./report";
import { byteSize, figure, listed, plural } from "./words";

const COMMAND_LABELS: Readonly<Record<Command, string>> = {
  check: "Check",
  migrate: "Migration",
  verify: "Verification",
};

export function runLabel({ command, resumes, repairs }: RunSummary): string {
  return resumes ? "Resumed migration" : repairs ? "Repair" : COMMAND_LABELS[command];
}

export const STANDING_TONES: Readonly<Record<ReturnType<typeof standingOf>, string>> = {
  blocks: "bad",
  accepted: "warn",
  warning: "warn",
  notice: "plain",
};

export const STATUS_TONES: Readonly<Record<Status, "good" | "warn" | "bad">> = {
  checked: "good",
  verified: "good",
  blocked: "bad",
  different: "bad",
  failed: "bad",
  interrupted: "warn",
};

/** Rows that the model itself leaves out or merges are no cause for a warning. */
export const LEDGER_TONES: Readonly<Record<keyof Ledger, "good" | "warn" | "plain">> = {
  read: "plain",
  multiplied: "plain",
  filtered: "plain",
  grouped: "plain",
  expired: "plain",
  unmatched: "warn",
  rejected: "warn",
  overwritten: "warn",
  stored: "good",
};

export function partitionsText({ count, maxRows, maxBytes }: TableReport["partitions"]): string {
  return `${plural(count, "partition")}, of at most ${plural(maxRows, "row")} and ${byteSize(maxBytes)}`;
}

export function mismatchText(verify: NonNullable<TableReport["verify"]>): string {
  return `${figure(verify.missing)} missing, ${figure(verify.different)} different, ${figure(verify.extra)} extra`;
}

/** What a report comes to, in a sentence. */
export function verdictOf(report: Report): string {
  const tables = Object.values(report.tables);
  const total = (count: (table: TableReport) => number | undefined) =>
    tables.reduce((sum, table) => sum + (count(table) ?? 0), 0);
  const stored = total((table) => table.ledger.stored);
  const rows = `${plural(stored, "row")} in ${plural(tables.length, "table")}`;
  const matching = `${rows} read back from Cassandra, and every cell matches.`;
  const repaired = tables.some(
    ({ repair }) => repair?.chosen && changesAnything(repair, repair.chosen),
  );
  switch (report.status) {
    case "checked":
      return `${rows} can be migrated. Nothing was written.`;
    case "blocked": {
      const count = total((table) => table.findings.filter(blocks).length);
      return `${plural(count, "finding")} must be fixed or accepted first. Nothing was written.`;
    }
    case "verified":
      return [...(repaired ? ["Repaired."] : []), matching, ...proofVerdicts(report)].join(" ");
    case "different": {
      if (tables.every((table) => table.verified)) {
        return [...proofVerdicts(report), `The copy itself is right: ${matching}`].join(" ");
      }
      const [missing, different, extra] = (["missing", "different", "extra"] as const).map((kind) =>
        plural(
          total((table) => table.verify?.[kind]),
          "row",
        ),
      );
      const differs = `Cassandra differs from the sources: ${missing} missing, ${different} different, ${extra} extra.`;
      return [differs, ...proofVerdicts(report)].join(" ");
    }
    case "interrupted":
    case "failed": {
      if (repaired) return "The repair ended early. Run it again for what is left.";
      if (tables.every((table) => table.written === undefined)) {
        return report.uncountedWrites
          ? "Cassandra may hold some of the rows. They are not verified."
          : "Nothing was written.";
      }
      const written = total((table) => table.written);
      const more = report.uncountedWrites ? ", and may hold more" : "";
      return `Cassandra had acknowledged ${figure(written)} of the ${rows}${more}. They are not verified.`;
    }
  }
}

function proofVerdicts({ queries = {} }: Report): string[] {
  const named = (status: Proof["status"]) =>
    Object.keys(queries).filter((name) => queries[name]?.status === status);
  const [failed, proved, unproved] = [named("failed"), named("proved"), named("unproved")];
  const these = (names: readonly string[]) => plural(names.length, "query", "queries");
  return [
    failed.length > 0 && `${these(failed)} failed the proof: ${listed(failed, 5)}.`,
    proved.length > 0 && `${these(proved)} proved.`,
    unproved.length > 0 && `${these(unproved)} could not be proved: ${listed(unproved, 5)}.`,
  ].filter((sentence) => sentence !== false);
}
