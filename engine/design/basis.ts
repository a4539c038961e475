import { certain } from "../../app/failure";
import type { TableReport } from "../../app/report";
import { figure, listed, plural } from "../../app/words";
import type { PlannedTable } from "../plan/plan";
import type { Use } from "./narrowing";

/** What can honestly be said of a preview that rests on less than all the data. */

/** Gives nothing for a preview that does rest on all of it. */
export function basisOf(table: PlannedTable, uses: readonly Use[]): string | undefined {
  if (uses.every(({ all, chosen }) => !all.cutOff && chosen.read === all.read)) return undefined;
  const [from, others] = [certain(uses[0], "the from source"), uses.slice(1)];
  const rowsOf = ({ all, alias }: Use, article = "all") =>
    `${all.cutOff ? "the first" : article} ${plural(all.read, "row")} of ${alias}`;
  const own =
    from.chosen.read < from.all.read
      ? `${figure(from.chosen.read)} of ${rowsOf(from, "the")}`
      : rowsOf(from);
  const against = listed(others.map((use) => rowsOf(use)));
  return [
    `This preview rests on ${own}${against && `, matched against ${against}`}.`,
    others.some(({ capped }) => capped) && "A row with many matches shows only the first of them.",
    others.some(({ all }) => all.cutOff) && "Rows whose match may lie further on are left out.",
    others.some(({ all, path }) => all.cutOff && path) &&
      "Nested columns may lack what lies further on.",
    table.parents?.unused && "Parents that no row refers to are left out.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** A joined parent that no row of the sample refers to would pass for one without children. */
export function withoutUnusedParents(table: PlannedTable): PlannedTable {
  return table.parents ? { ...table, parents: { children: table.parents.children } } : table;
}

/** Takes away what the sample itself would cause: rows outside it may use or match any row. */
export function withoutArtefacts(report: TableReport, uses: readonly Use[]): TableReport {
  const others = uses.slice(1);
  const joins = Object.entries(report.joins).map(([name, join]) => {
    const use = others.find(({ alias, path }) => name === alias || name === `${path}.${alias}`);
    return [name, { ...join, read: use?.all.read ?? join.read, unused: 0 }] as const;
  });
  const findings = report.findings.filter(({ code, source, column }) => {
    const unsure = ({ alias, path, all }: Use) => all.cutOff && alias === source && path === column;
    return code !== "unused" && !(code === "unmatched" && column && others.some(unsure));
  });
  return { ...report, joins: Object.fromEntries(joins), findings };
}
