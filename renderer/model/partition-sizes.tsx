import type { TableReport } from "../../app/report";
import { partitionsText } from "../../app/verdict";
import { figure, plural } from "../../app/words";
import "./partition-sizes.css";

const short = (rows: number) =>
  rows >= 1e6 ? `${rows / 1e6}M` : rows >= 1e3 ? `${rows / 1e3}k` : String(rows);

/** How many partitions have how many rows, and the keys of the largest. */
export function PartitionSizes({ partitions }: { partitions: TableReport["partitions"] }) {
  const { maxRows, histogram, largest } = partitions;
  const steps = histogram.slice(Math.max(0, histogram.findIndex((step) => step.count > 0) - 1));
  const tallest = Math.max(1, ...steps.map((step) => step.count));
  const words = steps.map((step) => `${figure(step.count)} of up to ${plural(step.upTo, "row")}`);
  return (
    <div className="partition-sizes">
      <p>{partitionsText(partitions)}</p>
      {maxRows > 1 && (
        <>
          <div className="histogram" role="img" aria-label={`Partitions: ${words.join(", ")}`}>
            {steps.map((step, index) => (
              <div key={step.upTo} title={words[index]}>
                {step.count > 0 && steps.length < 9 && <span>{figure(step.count)}</span>}
                <i style={{ height: step.count > 0 ? 2 + (40 * step.count) / tallest : 0 }} />
                <small>
                  {steps.length < 9 || (steps.length - index) % 3 === 1
                    ? `≤${short(step.upTo)}`
                    : "\u00a0"}
                </small>
              </div>
            ))}
          </div>
          <p className="caption">Partitions by their number of rows. The largest:</p>
          <ul aria-label="The largest partitions">
            {largest.slice(0, 3).map(({ key, rows }, index) => (
              <li key={index}>
                <span className="cut">{Object.values(key).join(", ")}</span>{" "}
                <span className="muted">{plural(rows, "row")}</span>
              </li>
            ))}
          </ul>
        </>
      )}
    </div>
  );
}
