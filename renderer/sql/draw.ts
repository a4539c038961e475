import * as Plot from "@observablehq/plot";
import type { Chart, ChartData, Scale } from "../../app/sql/chart";
import { clipped } from "../../app/words";

export interface Drawing {
  readonly chart: Chart;
  readonly columns: readonly { readonly name: string; readonly scale: Scale }[];
  readonly points: ChartData["points"];
  readonly width: number;
  readonly height: number;
}

const ACCENT = "var(--accent)";
const LONGEST_LABEL = 18;
const CHARACTER_WIDTH = 7;
const WIDEST_BAR = 120;
const LEGEND_HEIGHT = 34;
/** Beyond this many, dots would only thicken the line. */
const MOST_DOTS = 200;

export function draw(drawing: Drawing): Element {
  const { chart, columns, points, width, height } = drawing;
  const series = [...new Set(points.map((point) => point.series))];
  const split = chart.kind !== "histogram" && chart.by !== undefined;
  const figure = { line, bar, histogram }[chart.kind](drawing, split ? "series" : ACCENT);
  // The usual scheme has ten colours, and a chart may have twelve series.
  const scheme = series.length > 10 ? "paired" : "observable10";
  const picture = Plot.plot({
    width: chart.kind === "bar" ? Math.min(width, (points.length + 2) * WIDEST_BAR) : width,
    height: height - (split ? LEGEND_HEIGHT : 0),
    marginLeft: 64,
    marginTop: 28,
    marginBottom: 44,
    style: { background: "none", font: "11px var(--font)", overflow: "visible" },
    color: split
      ? { legend: true, scheme, domain: series, label: columns[chart.by ?? 0]?.name }
      : undefined,
    y: { label: columns[chart.y]?.name, grid: true, nice: true },
    ...figure,
  });
  // The frame around it says what it shows, and the Rows tab has its values.
  picture.setAttribute("aria-hidden", "true");
  return picture;
}

function line({ chart, columns, points, width }: Drawing, stroke: string): Plot.PlotOptions {
  const { name, scale } = columns[chart.x] ?? {};
  const data = points.map((point) =>
    scale === "time" ? { ...point, x: new Date(point.x) } : point,
  );
  const whole = points.every(({ x }) => Number.isInteger(x));
  const axes: Readonly<Record<Scale, Plot.ScaleOptions>> = {
    time: { type: "utc" },
    // A year is not written 2,003, and has no halves.
    number: whole ? { tickFormat: (x: number) => (Number.isInteger(x) ? String(x) : "") } : {},
    label: { type: "point", ...labels(points, width) },
  };
  const place = { x: "x", y: "y", stroke };
  return {
    x: { label: name, ...axes[scale ?? "label"] },
    marks: [
      Plot.line(data, { ...place, sort: scale === "label" ? undefined : "x", tip: true }),
      points.length <= MOST_DOTS ? Plot.dot(data, { ...place, r: 2, fill: stroke }) : undefined,
    ],
  };
}

function bar({ chart, columns, points, width }: Drawing, fill: string): Plot.PlotOptions {
  const axis = { label: columns[chart.x]?.name, type: "band", ...labels(points, width) } as const;
  const rule = Plot.ruleY([0]);
  const room = axis.tickRotate ? { marginBottom: 96 } : {};
  if (chart.by === undefined) {
    return {
      ...room,
      x: axis,
      marks: [Plot.barY(points, { x: "x", y: "y", fill, tip: true }), rule],
    };
  }
  return {
    ...room,
    x: { axis: null, type: "band" },
    fx: { ...axis, axis: "bottom" },
    marks: [Plot.barY(points, { fx: "x", x: "series", y: "y", fill, tip: true }), rule],
  };
}

function histogram({ chart, columns, points }: Drawing, fill: string): Plot.PlotOptions {
  return {
    x: { label: columns[chart.y]?.name },
    y: { label: "rows", grid: true, nice: true },
    marks: [
      Plot.rectY(points, { x1: "x", x2: "end", y: "y", fill, insetRight: 1, tip: true }),
      Plot.ruleY([0]),
    ],
  };
}

/** Labels in the order of the rows, thinned and tilted where they would run into each other. */
function labels(points: Drawing["points"], width: number) {
  const domain = [...new Set(points.map(({ x }) => String(x)))];
  const longest = Math.min(LONGEST_LABEL, Math.max(...domain.map(({ length }) => length)));
  const step = Math.ceil((domain.length * 3 * CHARACTER_WIDTH) / width);
  return {
    domain,
    ticks: domain.filter((_, index) => index % step === 0),
    tickFormat: (label: string) => clipped(label, LONGEST_LABEL),
    tickRotate: (domain.length / step) * longest * CHARACTER_WIDTH > width ? -35 : 0,
  };
}
