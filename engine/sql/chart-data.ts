import { Failure } from "../../app/failure";
import type { ResultColumn } from "../../app/sql/calls";
import { type Chart, type ChartData, binWidth } from "../../app/sql/chart";
import { figure, plural } from "../../app/words";
import { isInteger } from "../expressions/operand";
import type { Workspace } from "../workspace/workspace";
import { type Result, shownAs } from "./result";

const MOST = { line: 20_000, bar: 300, series: 12, bins: 40 };

/** An edge of a bin has this many digits, which are all that a double holds for certain. */
const EDGE_DIGITS = 15;

/** The points of a chart, taken from all rows of a result. */
export async function chartData(
  chart: Chart,
  result: Result,
  workspace: Workspace,
): Promise<ChartData> {
  const [across, up] = [columnAt(result, chart.x), columnAt(result, chart.y)];
  if (up.scale !== "number") throw new Failure("usage", `${up.name} holds no numbers to draw.`);
  const drawable = drawableRows(chart, result);
  const counts = await workspace.counts(drawable, {
    rows: "count(*)",
    places: "count(DISTINCT (x, series))",
    series: "count(DISTINCT series)",
    least: "min(y)",
    greatest: "max(y)",
  });
  const absent = result.rows - counts.rows;
  const notices =
    absent > 0 ? [`${plural(absent, "row")} without a finite value cannot be drawn.`] : [];
  if (chart.kind === "histogram") {
    const width = binWidth(spanOf(counts), MOST.bins, isInteger(up.type));
    return { points: await bins(drawable, width, workspace), notices };
  }

  const hint = "Group the rows in the query, or choose other columns.";
  if (counts.series > MOST.series) {
    const message = `${figure(counts.series)} series are too many to tell apart. A chart takes ${MOST.series}.`;
    throw new Failure("usage", message, { hint });
  }
  if (chart.kind === "bar" && counts.places < counts.rows) {
    throw new Failure(
      "usage",
      `Several rows have the same ${across.name}, so their bars would hide each other.`,
      { hint },
    );
  }
  const most = MOST[chart.kind];
  if (counts.rows > most)
    notices.push(`The first ${figure(most)} of ${plural(counts.rows, "row")} are drawn.`);
  const rows = await workspace.rows(
    `SELECT x, y, series FROM ${drawable} ORDER BY position LIMIT ${most}`,
  );
  const points = rows.map(([x, y, series]) => ({
    x: typeof x === "string" ? x : Number(x),
    y: Number(y),
    series: String(series),
  }));
  return { points, notices };
}

function columnAt({ columns }: Result, index: number): ResultColumn {
  const column = columns[index];
  if (!column) throw new Failure("usage", `The result has no column ${index + 1}.`);
  return column;
}

/** The `position`, `x`, `y` and `series` of each row that has a place in the chart. */
function drawableRows({ kind, x, y, by }: Chart, result: Result): string {
  const label = (index: number) =>
    `coalesce(${shownAs(columnAt(result, index), `c${index}`)}, 'null')`;
  const { scale } = columnAt(result, x);
  const labelled = kind === "bar" || scale === "label";
  const measure = `CAST(${scale === "time" ? `epoch_ms(c${x})` : `c${x}`} AS DOUBLE)`;
  const across = kind === "histogram" ? "0" : labelled ? label(x) : measure;
  const series = by === undefined || kind === "histogram" ? "''" : label(by);
  return `(
    SELECT rowid AS position, ${across} AS x, CAST(c${y} AS DOUBLE) AS y, ${series} AS series
    FROM ${result.table} WHERE isfinite(y) ${labelled ? "" : "AND isfinite(x)"})`;
}

/** What the bins must cover: a finite span, and enough for their edges to differ. */
function spanOf({ least, greatest }: { least: number; greatest: number }): number {
  const finest = Math.max(Math.abs(least), Math.abs(greatest)) * 10 ** (1 - EDGE_DIGITS);
  const span = Math.min(greatest - least, Number.MAX_VALUE);
  return span === 0 && finest < 1 ? 0 : Math.max(span, finest * MOST.bins);
}

async function bins(drawable: string, width: number, workspace: Workspace) {
  // Without the rounding, 0.3 / 0.1 would fall short of 3 and into the bin before.
  const rows = await workspace.rows(
    `SELECT floor(round(y / ${width}, 9)) AS bin, count(*) FROM ${drawable} GROUP BY bin ORDER BY bin`,
  );
  const edge = (bin: number) => Number((bin * width).toPrecision(EDGE_DIGITS));
  return rows.map(([bin, count]) => ({
    x: edge(Number(bin)),
    end: edge(Number(bin) + 1),
    y: Number(count),
    series: "",
  }));
}
