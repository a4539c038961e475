import { CircleCheck, CircleDashed, CircleX, TriangleAlert } from "lucide-react";
import { useEffect } from "react";
import type { Span } from "../../app/console/editing";
import type { Tab } from "../../app/console/kept";
import { clipped, figure } from "../../app/words";
import { useRowsInView } from "../parts/use-rows-in-view";
import { type Step, changeSession, useTabSession } from "./tabs";

const ROW_HEIGHT = 26;

export function timeText(millis: number): string {
  return millis < 1000 ? `${Math.round(millis)} ms` : `${(millis / 1000).toFixed(1)} s`;
}

function StepIcon({ step: { outcome, problem } }: { step: Step }) {
  if (problem) return <CircleX role="img" aria-label="Failed" className="bad" />;
  if (!outcome) return <CircleDashed role="img" aria-label="Not run" />;
  if (outcome.notices?.length)
    return <TriangleAlert role="img" aria-label="Warned" className="warn" />;
  return <CircleCheck role="img" aria-label="Done" className="good" />;
}

/** The statements of a script, each with how it ended. Choosing one shows its result. */
export function StepList({ tab, onShow }: { tab: Tab; onShow?(span: Span): void }) {
  const { steps, shown } = useTabSession(tab.id);
  const { scroller, list } = useRowsInView(steps.length, ROW_HEIGHT);
  useEffect(() => list.scrollToIndex(shown), [list, shown]);
  return (
    <nav className="pane steps" aria-label="Statements">
      <div className="pane-head">
        <h2>
          {figure(steps.filter(({ outcome }) => outcome).length)} of {figure(steps.length)} done
        </h2>
      </div>
      <div className="listing" ref={scroller}>
        <div style={{ height: list.getTotalSize() }}>
          {list.getVirtualItems().map(({ index, start }) => {
            const step = steps[index];
            return (
              step && (
                <button
                  key={index}
                  className="item"
                  style={{ top: start }}
                  title={clipped(step.text, 1000)}
                  aria-current={index === shown}
                  onClick={() => changeSession(tab.id, { shown: index })}
                  onDoubleClick={() => onShow?.(step)}
                >
                  <StepIcon step={step} /> <code className="cut">{clipped(step.text, 120)}</code>
                  {step.millis !== undefined && <small>{timeText(step.millis)}</small>}
                </button>
              )
            );
          })}
        </div>
      </div>
    </nav>
  );
}
