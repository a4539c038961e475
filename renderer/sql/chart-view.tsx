import { useEffect, useRef, useState } from "react";
import type { ResultColumn } from "../../app/sql/calls";
import type { Chart, ChartData } from "../../app/sql/chart";
import { Empty, Waiting } from "../parts/empty";
import { Select } from "../parts/fields";
import { ProblemBanner } from "../parts/problem-banner";
import { useAnswer } from "../parts/use-answer";
import { complain } from "../stores/view";
import "./chart-view.css";

const KINDS = [
  ["line", "Line"],
  ["bar", "Bars"],
  ["histogram", "Histogram"],
] as const;

interface Props {
  /** The result that the host holds. */
  readonly id: string;
  readonly columns: readonly ResultColumn[];
  readonly suggested: Chart;
}

export function ChartView({ id, columns, suggested }: Props) {
  const [chart, setChart] = useState(suggested);
  const { value, problem } = useAnswer("sqlChart", { id, chart });
  const options = columns.map(({ name }, index) => [String(index), name] as const);
  const numbers = options.filter((_, index) => columns[index]?.scale === "number");
  const counts = chart.kind === "histogram";
  const choice = (label: string, part: "x" | "y" | "by", among: typeof options) => (
    <Select
      label={label}
      value={String(chart[part] ?? "")}
      options={among}
      onChange={(index) => setChart({ ...chart, [part]: index ? Number(index) : undefined })}
    />
  );
  return (
    <div className="chart">
      <div className="chart-settings">
        <Select
          label="Chart"
          value={chart.kind}
          options={KINDS}
          onChange={(kind) => setChart({ ...chart, kind })}
        />
        {choice("Values", "y", numbers)}
        {!counts && choice("Along", "x", options)}
        {!counts && choice("Split by", "by", [["", "Nothing"], ...options])}
      </div>
      <div className="pane">
        {problem && <ProblemBanner problem={problem} />}
        {!problem && !value && <Waiting>Drawing.</Waiting>}
        {value?.points.length === 0 && (
          <Empty title="Nothing to draw">No row has both values.</Empty>
        )}
        {value && value.points.length > 0 && (
          <Picture chart={chart} columns={columns} points={value.points} />
        )}
        {value && <p className="caption">{value.notices.join(" ")}</p>}
      </div>
    </div>
  );
}

/** Draws anew whenever its size changes. The plotting library is loaded for the first chart. */
function Picture({
  chart,
  columns,
  points,
}: Pick<Props, "columns"> & { chart: Chart; points: ChartData["points"] }) {
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      if (!entry) return;
      const { width, height } = entry.contentRect;
      import("./draw")
        .then(({ draw }) =>
          entry.target.replaceChildren(draw({ chart, columns, points, width, height })),
        )
        .catch(complain);
    });
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [chart, columns, points]);
  const label = `${KINDS.find(([kind]) => kind === chart.kind)?.[1]} of ${columns[chart.y]?.name}`;
  return <div ref={frame} className="picture" role="img" aria-label={label} />;
}
