import type { ResultColumn } from "../../app/sql/calls";
import type { Scale } from "../../app/sql/chart";
import { INSTANT, digitsOf, isFloat, isMoment } from "../expressions/operand";
import { showCell } from "../values/codecs";
import type { Workspace } from "../workspace/workspace";

/** The rows of a SELECT, kept in their order in a table whose columns are `c0`, `c1` and so on. */
export interface Result {
  readonly table: string;
  readonly columns: readonly ResultColumn[];
  readonly rows: number;
}

export async function keepResult(
  select: string,
  table: string,
  workspace: Workspace,
): Promise<Result> {
  const described = await workspace.rows(`DESCRIBE ${select}`);
  const columns = described.map(([name, type]): ResultColumn => ({
    name: String(name),
    type: String(type),
    scale: scaleOf(String(type)),
  }));
  const names = columns.map((_, index) => `c${index}`).join(", ");
  const [created] = await workspace.rows(`CREATE TABLE ${table} (${names}) AS ${select}`);
  return { table, columns, rows: Number(created?.[0]) };
}

function scaleOf(type: string): Scale {
  if (digitsOf(type) || isFloat(type)) return "number";
  return isMoment(type) ? "time" : "label";
}

/** SQL for the exact text of a column's value. */
export function shownAs({ type }: ResultColumn, sql: string): string {
  if (type === "BLOB") return `'0x' || lower(hex(${sql}))`;
  const text = `CAST(${sql} AS VARCHAR)`;
  return type === INSTANT ? `regexp_replace(${text}, '\\+00$', 'Z')` : text;
}

export async function rowsOf(
  { table, columns }: Result,
  offset: number,
  count: number,
  workspace: Workspace,
): Promise<(string | null)[][]> {
  const texts = columns.map((column, index) => `encode(${shownAs(column, `c${index}`)})`);
  const rows = await workspace.rows(
    `SELECT ${texts.join(", ")} FROM ${table}
     WHERE rowid >= ${offset} AND rowid < ${offset + count} ORDER BY rowid`,
  );
  return rows.map((row) => row.map((cell) => showCell("text", cell)));
}
