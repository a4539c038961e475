import { Failure } from "../../app/failure";
import { TIME_PATTERNS } from "../workspace/functions";
import { firstOf, literal, matches, onlyIf } from "../workspace/sql";
import { SqlFailure } from "../workspace/workspace";
import { type Spelled, type Spelling, anyValue, inDoubt } from "./spelling";

/** A day is read by patterns, and the time after it in whichever way it is written. */

const inOrder = (...parts: string[]) => ["/", ".", "-"].map((mark) => parts.join(mark));
const NAMED = ["%b", "%B"].flatMap((month) => [
  ...inOrder("%d", month, "%Y"),
  ...[`%d ${month} %Y`, `%d${month}%Y`, `${month} %d, %Y`, `${month} %d %Y`],
  ...[`%a, %d ${month} %Y`, `%A, %d ${month} %Y`, `%A, ${month} %d, %Y`],
]);
const PLAIN = [...inOrder("%Y", "%m", "%d"), ...NAMED];
const DAY_FIRST = inOrder("%d", "%m", "%Y");
const MONTH_FIRST = inOrder("%m", "%d", "%Y");

const CLOCK = String.raw`(?:[ T]+|, *|:)(\d{1,2})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?(?:[ \x{202f}]?([AP])\.?M\.?)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?`;
const PARTS = "['day', 'hour', 'minute', 'second', 'fraction', 'half', 'zone']";
const ISO = `${TIME_PATTERNS.local}|${TIME_PATTERNS.zoned}`;

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
const then = (day: string) => `(?i)(?:${day})(?:${CLOCK})?`;
const NUMERIC = String.raw`\d{1,2}[/.-]\d{1,2}[/.-]\d{4}`;
const FULL_YEAR = String.raw`${NUMERIC}|\d{4}[/.-]\d{1,2}[/.-]\d{1,2}|(?:[a-z]+, )?(?:\d{1,2}[ /.-]?${MONTH}[ /.-]?|${MONTH} \d{1,2},? )\d{4}`;
/** A version such as `1.2.10` is no date. */
const SHORT_YEAR = String.raw`(?:\d{1,2}[/-]\d{1,2}[/-]|\d\d\.\d\d\.|\d{1,2}[ /.-]${MONTH}[ /.-])\d\d`;

/** `%Y` would take `21` for the year 21, and `strptime` knows words such as `epoch`. */
function parsed(text: string, patterns: readonly string[]): string {
  const year = patterns.some((pattern) => pattern.includes("%y")) ? "\\d" : "\\d{4}";
  return onlyIf(
    `regexp_matches(${text}, '${year}')`,
    `try_strptime(${text}, [${patterns.map(literal).join(", ")}])`,
  );
}

function byDays(text: string, patterns: readonly string[]): string {
  const hour = firstOf([
    { when: "p.half = ''", then: "p.hour" },
    {
      when: "CAST(p.hour AS INTEGER) <= 12",
      then: "CAST(CAST(p.hour AS INTEGER) % 12 + 12 * CAST(upper(p.half) = 'P' AS INTEGER) AS VARCHAR)",
    },
  ]);
  const clock = `' ' || ${hour} || ':' || p.minute || ':' || lpad(p.second, 2, '0')
    || rtrim('.' || p.fraction, '.') || replace(upper(p.zone), 'GMT', 'Z')`;
  const day = `strftime(${parsed("p.day", patterns)}, '%Y-%m-%d')`;
  const parts = `regexp_extract(${text}, ${literal(`(?is)^(.*?)(?:${CLOCK})?$`)}, ${PARTS})`;
  return `list_transform([${parts}], lambda p: ${day} || ${firstOf([{ when: "p.hour = ''", then: "''" }], clock)})[1]`;
}

function withPatterns(patterns: readonly string[]): Spelling {
  return {
    respell: (text) => firstOf([{ when: matches(text, ISO), then: text }], byDays(text, patterns)),
  };
}

/** For a pattern that the project states. One of a day alone allows a time after it. */
export async function statedSpelling(
  { name, place, workspace }: Spelled,
  pattern: string,
): Promise<Spelling> {
  await workspace
    .rows(`SELECT try_strptime('', ${literal(pattern)}) IS NULL`)
    .catch((error: unknown) => {
      if (!(error instanceof SqlFailure)) throw error;
      throw new Failure("project", `The "pattern" of "${name}" cannot be used: ${error.reason}`, {
        place,
        hint: "Write it as for strptime, such as %d/%m/%Y or %Y%m%d%H%M%S.",
      });
    });
  const timed = /%-?[HIMSfgnpXTczZ]/.test(pattern);
  const read = (text: string) =>
    timed ? `CAST(${parsed(text, [pattern])} AS VARCHAR)` : byDays(text, [pattern]);
  if (pattern.startsWith("%Y-")) return { respell: read };
  return { respell: (text) => firstOf([{ when: matches(text, ISO), then: text }], read(text)) };
}

/** Tells the order of day and month from all of a column's values. Gives nothing if they are no dates. */
export async function dateSpelling(column: Spelled): Promise<Spelling | undefined> {
  const { text, table, workspace, declared } = column;
  const [full, short] = [matches(text, then(FULL_YEAR)), matches(text, then(SHORT_YEAR))];
  if (!declared && (await anyValue(column, `NOT (${full} OR ${short})`))) return undefined;

  const days = `(SELECT regexp_extract(${text}, '^${NUMERIC}') AS day FROM ${table})`;
  const readings = `(SELECT day, ${parsed("day", DAY_FIRST)} AS a, ${parsed("day", MONTH_FIRST)} AS b FROM ${days})`;
  const [[dayFirst, monthFirst, open] = []] = await workspace.rows(
    `SELECT min(day) FILTER (b IS NULL AND a IS NOT NULL), min(day) FILTER (a IS NULL AND b IS NOT NULL),
       min(day) FILTER (a <> b) FROM ${readings}`,
  );
  const [[brief, whole] = []] = await workspace.rows(
    `SELECT min(regexp_extract(${text}, ${literal(`(?i)^${SHORT_YEAR}`)})) FILTER (${short}),
       count_if(${full}) > 0 FROM ${table}`,
  );
  // Among full years, a short one is a bad value of a declared column.
  if (brief && !(declared && whole)) {
    return inDoubt(
      column,
      `has ${brief}, which leaves out the century`,
      "pattern",
      `${patternsFor(String(brief))} (%y is 1969 to 2068)`,
    );
  }
  if (dayFirst && monthFirst) {
    return inDoubt(
      column,
      `has both ${dayFirst} and ${monthFirst}`,
      "pattern",
      patternsFor(String(dayFirst)),
    );
  }
  if (open && !dayFirst && !monthFirst) {
    const cause = `has ${open}, and no value in it tells whether the day or the month comes first`;
    return inDoubt(column, cause, "pattern", patternsFor(String(open)));
  }
  return withPatterns([...(monthFirst ? MONTH_FIRST : DAY_FIRST), ...PLAIN]);
}

function patternsFor(example: string): string {
  const [, mark = "", month = "", year = ""] = /^\d+(\W)(\w+)\W(\d+)$/.exec(example) ?? [];
  const orders = /\d/.test(month)
    ? [
        ["%d", "%m"],
        ["%m", "%d"],
      ]
    : [["%d", month.length > 3 ? "%B" : "%b"]];
  const patterns = orders.map((order) => [...order, year.length > 2 ? "%Y" : "%y"].join(mark));
  return patterns.map((pattern) => `"${pattern}"`).join(" or ");
}
