import "../parts/grid.css";
import { figure } from "../../app/words";
import { Waiting } from "../parts/empty";
import { ProblemBanner } from "../parts/problem-banner";
import { useAnswer } from "../parts/use-answer";

/** A statement's steps on every node, each with a bar from the step before it. */
export function TraceView({ connection, id }: { connection: string; id: string }) {
  const { value, problem } = useAnswer("cqlTrace", { connection, id });
  if (problem) return <ProblemBanner problem={problem} />;
  if (!value) return <Waiting>Reading the trace.</Waiting>;
  const { coordinator, micros, steps } = value;
  const length = Math.max(micros, steps.at(-1)?.to ?? 0, 1);
  const share = (part: number) => `${(100 * part) / length}%`;
  return (
    <div className="grid trace" tabIndex={0} role="region" aria-label="Trace">
      <table>
        <thead>
          <tr>
            <th>Step</th>
            <th>Node</th>
            <th className="number">At, µs</th>
            <th className="number">Took, µs</th>
            <th className="timeline">
              Timeline
              <small>
                {figure(micros)} µs on {coordinator}
              </small>
            </th>
          </tr>
        </thead>
        <tbody>
          {steps.map(({ activity, node, thread, from, to }, index) => (
            <tr key={index} className={index % 2 ? "band" : undefined}>
              <td title={activity}>{activity}</td>
              <td title={thread}>{node}</td>
              <td className="number">{figure(to)}</td>
              <td className="number">{figure(to - from)}</td>
              <td className="timeline">
                <i
                  className={node === coordinator ? undefined : "replica"}
                  style={{ marginLeft: share(from), width: share(to - from) }}
                />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
