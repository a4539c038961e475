import * as z from "zod";

/** What a column can be on a chart's axis. */
export const scaleSchema = z.enum(["number", "time", "label"]);
export type Scale = z.infer<typeof scaleSchema>;

const column = z.int().min(0);

/** Columns are named by their position in the result. A histogram counts the values of `y`. */
export const chartSchema = z.object({
  kind: z.enum(["line", "bar", "histogram"]),
  x: column,
  y: column,
  /** Draws one line, or one bar of each group, for each of its values. */
  by: column.optional(),
});
export type Chart = z.infer<typeof chartSchema>;

/** A chart is a picture, so here alone numbers are floats, and times their milliseconds. */
export const chartDataSchema = z.object({
  points: z.array(
    z.object({
      x: z.union([z.number(), z.string()]),
      /** Where a histogram's bin ends. */
      end: z.number().optional(),
      y: z.number(),
      series: z.string(),
    }),
  ),
  /** Says which rows are not drawn. */
  notices: z.array(z.string()),
});
export type ChartData = z.infer<typeof chartDataSchema>;

/** The likeliest chart of a result: its last number, along its time or else the column before. */
export function suggestChart(scales: readonly Scale[]): Chart | undefined {
  const y = scales.lastIndexOf("number");
  if (y < 0) return undefined;
  const others = scales.flatMap((_, index) => (index === y ? [] : [index]));
  const first = (scale: Scale) => others.find((index) => scales[index] === scale);
  const x = first("time") ?? first("label") ?? others.at(-1);
  if (x === undefined) return { kind: "histogram", x: y, y };
  const groups = others.filter((index) => index !== x && (index < x || scales[index] === "label"));
  const by = groups.length === 1 ? groups[0] : undefined;
  return { kind: scales[x] === "label" ? "bar" : "line", x, y, by };
}

/** The width of 1, 2 or 5 times a power of ten that splits a span into at most `most` bins. */
export function binWidth(span: number, most: number, whole: boolean): number {
  const least = Math.max(span / most, whole ? 1 : 0) || 1;
  const power = Math.floor(Math.log10(least));
  const widths = [1, 2, 5].map((step) => Number(`${step}e${power}`));
  return widths.find((width) => width >= least) ?? Number(`1e${power + 1}`);
}
