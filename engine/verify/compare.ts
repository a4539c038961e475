import type { LaidColumn, Layout } from "../../app/cql/layout";
import type { Difference, TableReport } from "../../app/report";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import { clippedValue } from "../check/records";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { expiresName, hasExpiries } from "../shape/cell-times";
import { type Shaped, cellName, cellNames, cellValue, isChildless } from "../shape/shaped";
import { showField } from "../values/collections";
import { allOf, anyOf, firstOf } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { readBack } from "./read-back";
import {
  type Comparison,
  EXPIRY_SLACK_MS,
  justExpired,
  timeComparisons,
  timedColumns,
  wantedExpiries,
} from "./times";

const KINDS = ["missing", "different", "extra"] as const;
/** Cassandra counts from the start of the second in which it took a row. */
const TTL_GRAIN_MS = 1000;

/** Cassandra's table beside the staged one. In SQL they are `found` and `wanted`. */
export interface Compared {
  readonly copy: string;
  /** The staged table, with the `position` of each row. */
  readonly wanted: string;
  /** Each row of either beside its partner, with the `kind` of difference if there is one. */
  readonly pairs: string;
  /** All that can differ in one column. */
  comparisonsOf(column: LaidColumn): Comparison[];
}

/** Compares both ways and cell by cell. The copy has the times of the `dated` columns too. */
export async function compare(
  checked: Checked,
  target: Target,
  run: Run,
  dated: readonly LaidColumn[] = [],
): Promise<Compared> {
  const { shaped, report } = checked;
  const { table, staged } = shaped;
  const timed = timedColumns(table, target.cluster);
  const copy = await readBack(checked, [...new Set([...timed, ...dated])], target, run);
  if (report.parentsKept) await surfaceParents(shaped, timed, copy, run.workspace);
  const readAt = Date.now();
  const comparisonsOf = (column: LaidColumn) =>
    timed.includes(column)
      ? [
          valueComparison(column, table.preserved?.ttl ? justExpired(column, readAt) : undefined),
          ...timeComparisons(table, column, readAt, run),
        ]
      : [valueComparison(column)];
  const comparisons = table.layout.cells.flatMap(comparisonsOf);
  const own = ["*", ...wantedExpiries(table, timed), "rowid AS position"];
  const wanted = `(SELECT ${own.join(", ")} FROM ${staged})`;
  const pairs = pairsOf(table, comparisons, wanted, copy, readAt);

  const counts = await run.workspace.counts(pairs, {
    missing: "count_if(kind = 'missing')",
    different: "count_if(kind = 'different')",
    extra: "count_if(kind = 'extra')",
  });
  const differences: Difference[] = [];
  for (const kind of KINDS.filter((one) => counts[one] > 0)) {
    differences.push(
      ...(await differencesOf(kind, table.layout, comparisons, pairs, run.workspace)),
    );
  }
  noteVerdict(checked, counts, differences);
  return { copy, wanted, pairs, comparisonsOf };
}

export function noteVerdict(
  { shaped, report }: Checked,
  counts: NonNullable<TableReport["verify"]>,
  differences: Difference[],
): void {
  const unwanted = shaped.table.accept.includes("target-not-empty") ? 0 : counts.extra;
  report.verify = counts;
  report.verified = counts.missing + counts.different + unwanted === 0;
  report.differences = differences;
}

/**
 * Cassandra shows a partition's static values as a row of their own only while it has no other.
 * Where rows from elsewhere hide a childless parent, this adds that row to the copy.
 */
async function surfaceParents(
  { table, staged }: Shaped,
  timed: readonly LaidColumn[],
  copy: string,
  workspace: Workspace,
) {
  const { columns, partition } = table.layout;
  const shared = cellNames(columns.filter(({ role }) => role === "partition" || role === "static"));
  const childless = isChildless(table.layout);
  const expiries = timed.map(expiresName).map((name) => `max(${name}) AS ${name}`);
  await workspace.run(`
    INSERT INTO ${copy} BY NAME SELECT ${[shared, ...expiries].join(", ")}, false AS garbled
    FROM (SELECT * FROM ${copy} WHERE NOT ${childless})
    SEMI JOIN (SELECT * FROM ${staged} WHERE ${childless}) USING (${cellNames(partition)})
    GROUP BY ${shared}`);
}

const wanted = (column: LaidColumn) => `wanted.${cellName(column)}`;
const found = (column: LaidColumn) => `found.${cellName(column)}`;

/** Cassandra finds a partition by its bytes, and everything else by value. */
function same(column: LaidColumn, equals: string): string {
  const side = (cell: string) => (column.role === "partition" ? cell : cellValue(column, cell));
  return `${side(wanted(column))} ${equals} ${side(found(column))}`;
}

function valueComparison(column: LaidColumn, excused?: string): Comparison {
  const differs = same(column, "IS DISTINCT FROM");
  return {
    name: column.name,
    column: cellName(column),
    differs: excused ? `(${differs} AND NOT (${excused}))` : differs,
    show: (cell) => showField(column, cell),
  };
}

/** SQL that is true where the two sides agree in some columns of the key. */
export function sameKey(table: PlannedTable, columns = table.layout.key): string {
  // A parent that is kept without children has no clustering key.
  return allOf(columns.map((one) => same(one, table.parents ? "IS NOT DISTINCT FROM" : "=")));
}

function pairsOf(
  table: PlannedTable,
  comparisons: readonly Comparison[],
  staged: string,
  copy: string,
  readAt: number,
): string {
  const { key } = table.layout;
  const expired = `wanted.expires <= ${readAt + (table.ttl ? TTL_GRAIN_MS : EXPIRY_SLACK_MS)}`;
  const kind = firstOf([
    ...(hasExpiries(table) ? [{ when: `found.garbled IS NULL AND ${expired}`, then: "NULL" }] : []),
    { when: "found.garbled IS NULL", then: "'missing'" },
    { when: "wanted.position IS NULL", then: "'extra'" },
    {
      when: anyOf(["found.garbled", ...comparisons.map((one) => one.differs)]),
      then: "'different'",
    },
  ]);
  const selected = [
    ...key.map((column) => `coalesce(${wanted(column)}, ${found(column)}) AS ${cellName(column)}`),
    ...comparisons.flatMap(({ differs, column }, index) => [
      `${differs} AS differs${index}`,
      `wanted.${column} AS wanted${index}`,
      `found.${column} AS found${index}`,
    ]),
  ];
  return `(SELECT ${selected.join(", ")}, ${kind} AS kind, wanted.position, found.rowid AS place
    FROM ${staged} wanted FULL JOIN ${copy} found ON ${sameKey(table)})`;
}

async function differencesOf(
  kind: Difference["kind"],
  { key }: Layout,
  comparisons: readonly Comparison[],
  pairs: string,
  workspace: Workspace,
): Promise<Difference[]> {
  const order = key.map(cellName).join(", ");
  const rows = await workspace.rows(
    `SELECT * FROM ${pairs} WHERE kind = '${kind}' ORDER BY ${order} LIMIT 5`,
  );
  return rows.map((row) => {
    const changed = comparisons.flatMap(({ name, show }, index) => {
      const at = key.length + index * 3;
      if (kind !== "different" || !row[at]) return [];
      const shown = (side: number) => clippedValue(show(row[at + side] ?? null));
      return [{ column: name, expected: shown(1), found: shown(2) }];
    });
    const keyValues = key.map(
      (column, at) => [column.name, clippedValue(showField(column, row[at] ?? null))] as const,
    );
    return { kind, key: Object.fromEntries(keyValues), cells: changed };
  });
}
