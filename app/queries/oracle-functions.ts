import { Failure } from "../failure";

/** Oracle's functions in DuckDB's words. Each is given its arguments as text. */

const UNITS: Readonly<Record<string, RegExp>> = {
  year: /^(S?YYYY|S?YEAR|Y{1,3})$/,
  quarter: /^Q$/,
  month: /^(MONTH|MON|MM|RM)$/,
  week: /^IW$/,
  day: /^(DDD?|J)$/,
  hour: /^HH(12|24)?$/,
  minute: /^MI$/,
};

const FIELDS: Readonly<Record<string, string>> = {
  YYYY: "%Y",
  MM: "%m",
  DD: "%d",
  DDD: "%j",
  HH24: "%H",
  HH12: "%I",
  HH: "%I",
  MI: "%M",
  SS: "%S",
  FF3: "%g",
  FF6: "%f",
  AM: "%p",
  PM: "%p",
};
/** Oracle reads these in any form, and writes them padded and in the case of the format. */
const READ_ONLY_FIELDS = { MONTH: "%B", MON: "%b", FF: "%f" };

function formatIn(name: string, argument: string): string {
  const [, format] = /^'([^']*)'$/.exec(argument) ?? [];
  if (format !== undefined) return format;
  throw new Failure("expression", `The format of ${name} must be text in quotes, not ${argument}.`);
}

function pattern(name: string, argument: string, fields: typeof FIELDS, instead: string): string {
  const known = Object.keys(fields).sort((a, b) => b.length - a.length);
  const element = new RegExp(`"([^"]*)"|([-/,.;: ])|(${known.join("|")})|\\w+|.`, "gi");
  const written = formatIn(name, argument).replace(
    element,
    (whole, quoted?: string, sign?: string, field?: string) => {
      const text = quoted?.replaceAll("%", "%%") ?? sign ?? fields[field?.toUpperCase() ?? ""];
      if (text !== undefined) return text;
      throw new Failure("expression", `Widerow does not know ${whole} in a format of ${name}.`, {
        hint: `It knows ${Object.keys(fields).join(", ")}. For any other, write ${instead}(...).`,
      });
    },
  );
  return `'${written}'`;
}

function truncated(value: string, argument: string): string {
  const format = formatIn("TRUNC", argument);
  const unit = Object.keys(UNITS).find((one) => UNITS[one]?.test(format.toUpperCase()));
  if (unit) return `date_trunc('${unit}', ${value})`;
  throw new Failure("expression", `Widerow does not know TRUNC to '${format}'.`, {
    hint: "It knows 'YYYY', 'Q', 'MM', 'IW', 'DD', 'HH' and 'MI'.",
  });
}

function decoded([value, ...rest]: readonly string[]): string {
  const arms = rest.map((one, index) => {
    if (index % 2 === 1) return `THEN ${one}`;
    return index === rest.length - 1
      ? `ELSE ${one}`
      : `WHEN (${value}) IS NOT DISTINCT FROM (${one})`;
  });
  return `CASE ${arms.join(" ")} END`;
}

/** Gives nothing for a call that DuckDB takes as it is. TRUNC of one value depends on its type. */
export function callInDuckDb(name: string, args: readonly string[]): string | undefined {
  const [first = "", second = "", third] = args;
  switch (`${name}/${args.length}`) {
    case "NVL/2":
      return `coalesce(${first}, ${second})`;
    case "NVL2/3":
      return `CASE WHEN (${first}) IS NOT NULL THEN ${second} ELSE ${third} END`;
    case "TRUNC/2":
      return second.startsWith("'") ? truncated(first, second) : undefined;
    case "TO_DATE/1":
      return `CAST(${first} AS TIMESTAMP)`;
    case "TO_DATE/2":
    case "TO_TIMESTAMP/2":
      return `strptime(${first}, ${pattern(name, second, { ...FIELDS, ...READ_ONLY_FIELDS }, "strptime")})`;
    case "TO_CHAR/1":
      return `CAST(${first} AS VARCHAR)`;
    case "TO_CHAR/2":
      return `strftime(${first}, ${pattern(name, second, FIELDS, "strftime")})`;
    default:
      return name === "DECODE" && args.length > 2 ? decoded(args) : undefined;
  }
}
