import type { Layout } from "./dialect";
import type { Table } from "./rows";

/**
 * Most lines of most files hold no quote, have the right number of fields, and can be nothing but
 * a row. A long stretch of them is handed on as it stands, for the workspace to split.
 */

/** Shorter stretches cost the workspace more than splitting them here would. */
export const SHORTEST_STRETCH = 128 * 1024;

const escaped = (text: string) =>
  text.replace(/[^\w]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** For each line end, a pattern that matches all such lines from a place on. Not every file has one. */
export function plainLinesOf({ delimiter, syntax, headerLine }: Layout, table: Table) {
  const { spaced, escape, nullText, emptyText, quote = '"' } = syntax;
  const special = headerLine || spaced || escape === "backslash" || emptyText || table.trailing;
  if (special || table.footerLines || table.width < 2 || !/^[\t,;|]$/.test(delimiter)) return [];

  const mark = escaped(delimiter);
  const noNull = nullText ? `(?!${escaped(nullText)}[${mark}\\r\\n])` : "";
  const field = `${noNull}[^${mark}${escaped(quote)}\\r\\n]*`;
  // Totals, empty rows and a repeated header are left to the tests that tell them from rows.
  const others = [
    "grand",
    "sub",
    "total",
    ...(table.headerText ? [escaped(table.headerText)] : []),
  ];
  const line = `(?=\\w)(?!${others.join("|")})${field}(?:${mark}${field}){${table.width - 1}}`;
  return (["\n", "\r\n"] as const).map((end) => ({
    end,
    pattern: new RegExp(`(?:${line}${escaped(end)})+`, "iy"),
  }));
}

export function measured(lines: string): { count: number; longest: number } {
  let [count, longest, start] = [0, 0, 0];
  for (let end; (end = lines.indexOf("\n", start)) >= 0; start = end + 1) {
    count++;
    longest = Math.max(longest, end - start);
  }
  return { count, longest };
}
