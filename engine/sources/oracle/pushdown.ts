import { certain } from "../../../app/failure";
import { type Constant, type Filter, conditionText, isCalendarText } from "../filter";
import type { SourceColumn } from "../source";
import { oracleName } from "./session";
import { oracleType } from "./types";

/** Oracle's own limits on a list, a number and a literal. */
const MOST = { values: 1000, digits: 38, characters: 2000 };

/** The conditions that Oracle judges as the workspace does, and why it is not given the others. */
export function oracleConditions(columns: readonly SourceColumn[], filters: readonly Filter[]) {
  const conditions: string[] = [];
  const refusals = new Map<Filter, string>();
  for (const filter of filters) {
    const column = certain(
      columns.find(({ name }) => name === filter.column),
      filter.column,
    );
    const literals = filter.values.map((value) => literalOf(value, column));
    const refusal = refusalOf(filter, column);
    if (!refusal && literals.every((literal) => literal !== undefined)) {
      conditions.push(conditionText(filter, oracleName(column.name), literals));
    } else {
      refusals.set(
        filter,
        refusal ?? `Oracle might compare this value with ${column.type} differently`,
      );
    }
  }
  return { conditions, refusals };
}

function refusalOf({ operator, values }: Filter, { type, kind }: SourceColumn): string | undefined {
  if (oracleType(type).large || !["number", "text", "padded", "local"].includes(kind)) {
    return `Oracle does not compare ${type} as Widerow does`;
  }
  if (values.length > MOST.values) return `Oracle takes at most ${MOST.values} values in a list`;
  if (values.length === 0) return undefined;
  if (/CHAR/.test(type) && operator !== "=" && operator !== "in") {
    return "Oracle may order and tell text apart by a language's rules";
  }
  return /^TIMESTAMP\([7-9]/.test(type) ? "Widerow compares times to the microsecond" : undefined;
}

function literalOf({ kind, text }: Constant, column: SourceColumn): string | undefined {
  if (column.kind === "number") {
    return kind === "number" && text.length <= MOST.digits ? text : undefined;
  }
  if (column.kind === "local") {
    // Oracle's calendar is the Julian one until October 1582.
    if (!isCalendarText(text) || text < "1583") return undefined;
    return `${text.includes(" ") ? "TIMESTAMP" : "DATE"} '${text}'`;
  }
  // Other characters might not survive the way into the database's character set.
  const plain = /^[ -~]+$/.test(text) && text.length <= MOST.characters;
  return kind === "text" && plain && /CHAR/.test(column.type)
    ? `'${text.replaceAll("'", "''")}'`
    : undefined;
}
