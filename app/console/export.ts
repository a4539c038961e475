import { freeName } from "../model/naming";
import type { ResultColumn, ResultRow } from "./results";

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** A field for a spreadsheet: null is nothing, and no text can be taken for a formula. */
function field(cell: string | null, isNumber = false): string {
  if (cell === null) return "";
  if (isNumber && NUMBER.test(cell)) return cell;
  const text = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(cell) ? `'${cell}` : cell;
  return /^$|[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function delimited(
  columns: readonly ResultColumn[],
  row: ResultRow,
  between: string,
): string {
  return row.map((cell, index) => field(cell, columns[index]?.form === "number")).join(between);
}

export function heading(columns: readonly ResultColumn[], between: string): string {
  return columns.map(({ name }) => field(name)).join(between);
}

/** What is not a value of its form, such as NaN, becomes a string. */
function json(cell: string | null, form: ResultColumn["form"]): string {
  if (cell === null) return "null";
  const bare = { text: undefined, number: NUMBER, boolean: /^(?:true|false)$/, json: /^[[{]/ }[
    form
  ];
  return bare?.test(cell) ? cell : JSON.stringify(cell);
}

/** Writes a result a row at a time, so that no text of the whole is ever needed. */
export interface Writer {
  readonly type: string;
  readonly opening: string;
  row(row: ResultRow, index: number): string;
  readonly closing: string;
}

export type ExportFormat = "csv" | "json";

export function writerOf(format: ExportFormat, columns: readonly ResultColumn[]): Writer {
  if (format === "csv") {
    return {
      type: "text/csv",
      opening: `${heading(columns, ",")}\r\n`,
      row: (row) => `${delimited(columns, row, ",")}\r\n`,
      closing: "",
    };
  }
  const keys: string[] = [];
  for (const { name } of columns) {
    keys.push(
      keys.includes(name) ? freeName(name, [...keys, ...columns.map((one) => one.name)]) : name,
    );
  }
  const members = (row: ResultRow) =>
    columns.map(({ form }, i) => `${JSON.stringify(keys[i])}:${json(row[i] ?? null, form)}`);
  return {
    type: "application/json",
    opening: "[",
    row: (row, index) => `${index > 0 ? "," : ""}\n{${members(row).join(",")}}`,
    closing: "\n]\n",
  };
}

/** Lays JSON out over lines without reading it, which would round its numbers. */
export function indented(text: string): string {
  let depth = 0;
  const line = () => `\n${"  ".repeat(Math.max(depth, 0))}`;
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\[\]|\{\}|[[\]{},:]/g, (part) => {
    if (part === "[" || part === "{") depth++;
    if (part === "]" || part === "}") depth--;
    if (part === "]" || part === "}") return line() + part;
    return "[{,".includes(part) ? part + line() : part === ":" ? ": " : part;
  });
}
