import type { CqlType } from "../../app/cql/types";
import { type Sample, copied, dice, isoDay, sampleProject } from "./sample";

const DAYS = 1096;
/** The planted losses: days on which one of the two thermometers recorded nothing. */
const WITHOUT_LOW = (day: number) => day >= 400 && day < 412;
const WITHOUT_HIGH = (day: number) => day >= 700 && day < 703;

const DAY: Record<string, CqlType> = { station: "text", year: "int", month: "int", day: "int" };
const FILE = {
  connection: "files",
  header: false,
  columns: Object.entries({ ...DAY, temperature: "int", datestring: "text" }).map(
    ([name, type]) => ({ name, type }),
  ),
};
const KEY = {
  partitionKey: ["station"],
  clustering: ["year", "month", "day"].map((column) => ({ column, order: "desc" as const })),
};

/** In tenths of a degree, warmest in the middle of the year. */
function readings(base: number, skipped: (day: number) => boolean) {
  const roll = dice(base);
  const rows = Array.from({ length: DAYS }, (_, day) => {
    const date = isoDay(2022, day).split("-");
    const season = 183 - Math.abs((day % 365) - 183);
    return ["HARBOUR", ...date, base + season + roll(45), date.join("")];
  });
  return rows.filter((_, day) => !skipped(day));
}

export const weather: Sample = {
  id: "weather",
  story:
    "Two files without headers, of daily highs and lows, are joined by date. Twelve days have no low.",
  project: sampleProject("Highs and lows", "sample_weather", {
    sources: { highs: { ...FILE, path: "highs.csv" }, lows: { ...FILE, path: "lows.csv" } },
    tables: {
      daily_highs: {
        from: "highs",
        columns: copied("highs", { ...DAY, temperature: "int" }),
        ...KEY,
        accept: ["target-not-empty"],
      },
      daily_range: {
        from: "highs",
        joins: [{ source: "lows", kind: "inner", on: [["highs.datestring", "lows.datestring"]] }],
        columns: [
          ...copied("highs", DAY),
          { name: "high", type: "int", value: "highs.temperature" },
          { name: "low", type: "int", value: "lows.temperature" },
          { name: "delta", type: "int", value: "highs.temperature - lows.temperature" },
        ],
        ...KEY,
        accept: ["unmatched", "target-not-empty"],
      },
    },
  }),
  files: () => ({ "highs.csv": readings(70, WITHOUT_HIGH), "lows.csv": readings(5, WITHOUT_LOW) }),
};
