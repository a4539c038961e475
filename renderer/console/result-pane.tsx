import * as Tabs from "@radix-ui/react-tabs";
import {
  CircleCheck,
  CircleSlash,
  Download,
  LoaderCircle,
  SquareTerminal,
  TriangleAlert,
} from "lucide-react";
import { useStore } from "zustand";
import type { Span } from "../../app/console/editing";
import { delimited, heading } from "../../app/console/export";
import type { Tab } from "../../app/console/kept";
import { figure, plural } from "../../app/words";
import { copyText } from "../clipboard";
import { Empty, Waiting } from "../parts/empty";
import { Menu } from "../parts/menu";
import { ProblemBanner } from "../parts/problem-banner";
import { keysOf } from "../keys";
import { exportRows } from "./export-rows";
import { ResultGrid } from "./result-grid";
import { type Rows, fetchMore } from "./rows";
import type { Outcome } from "./runner";
import { StepList, timeText } from "./step-list";
import { type Step, useTabSession } from "./tabs";

interface Props {
  readonly tab: Tab;
  /** Selects a part of the script. */
  onShow(span: Span): void;
}

export function ResultPane({ tab, onShow }: Props) {
  const { steps, shown, busy, ran, refusal } = useTabSession(tab.id);
  const step = steps[shown];
  if (!step) {
    return (
      <Empty title="Nothing has run in this tab" Icon={SquareTerminal}>
        {keysOf("runStatement")} runs the statement at the cursor, or the selection.{" "}
        {keysOf("runScript")} runs the whole script.
      </Empty>
    );
  }
  const isCurrent = ran === tab.text;
  const { outcome, problem } = step;
  const left = steps.length - shown - 1;
  const rest =
    left > 0
      ? `The ${left > 1 ? `${figure(left)} statements` : "statement"} after it did not run.`
      : undefined;
  return (
    <div className="outcome">
      {steps.length > 1 && <StepList tab={tab} onShow={isCurrent ? onShow : undefined} />}
      {outcome ? (
        <Result key={shown} tab={tab} step={step} outcome={outcome} />
      ) : problem ? (
        <div className="pane failure">
          {problem.code === "interrupted" ? (
            <Empty title={problem.message} Icon={CircleSlash}>
              {problem.hint} {rest}
            </Empty>
          ) : (
            <ProblemBanner problem={problem} outcome={rest} />
          )}
          {refusal && isCurrent && (
            <button className="button small" onClick={() => onShow(refusal)}>
              Show the place
            </button>
          )}
        </div>
      ) : busy ? (
        <Waiting>Running. Esc cancels.</Waiting>
      ) : (
        <Empty title="This statement did not run" Icon={CircleSlash} />
      )}
    </div>
  );
}

function Result({
  tab,
  step: { rows, millis = 0 },
  outcome,
}: {
  tab: Tab;
  step: Step;
  outcome: Outcome;
}) {
  const { message, notices = [], views = [] } = outcome;
  const own = rows ? "Rows" : "Result";
  return (
    <Tabs.Root defaultValue={views.find(({ leads }) => leads)?.label ?? own} className="tabs">
      <header>
        <Tabs.List>
          {[own, ...views.map(({ label }) => label)].map((label) => (
            <Tabs.Trigger key={label} value={label}>
              {label}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        {rows ? (
          <RowsBar tab={tab} store={rows} millis={millis} />
        ) : (
          <span className="muted">{timeText(millis)}</span>
        )}
        {outcome.action}
      </header>
      {notices.map((notice, index) => (
        <div className="banner warn" key={index}>
          <TriangleAlert /> <div>{notice}</div>
        </div>
      ))}
      <Tabs.Content value={own} tabIndex={-1}>
        {rows ? <RowsView store={rows} /> : <Empty title={message ?? "Done."} Icon={CircleCheck} />}
      </Tabs.Content>
      {views.map(({ label, content }) => (
        <Tabs.Content key={label} value={label} tabIndex={-1}>
          {content}
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}

function RowsBar({ tab, store, millis }: { tab: Tab; store: Rows; millis: number }) {
  const { columns, rows, total, more, fetching } = useStore(store);
  const { busy } = useTabSession(tab.id);
  const count = `${plural(total ?? rows.length, "row")}${total === undefined && more ? " so far" : ""}`;
  const copy = () =>
    copyText(
      [heading(columns, "\t"), ...rows.map((row) => delimited(columns, row, "\t"))].join("\n"),
    );
  const items = () => [
    { label: "Save all rows as CSV", act: () => exportRows(tab, store, "csv") },
    { label: "Save all rows as JSON", act: () => exportRows(tab, store, "json") },
    { label: more ? `Copy the first ${plural(rows.length, "row")}` : "Copy all rows", act: copy },
  ];
  return (
    <>
      {(fetching || busy) && <LoaderCircle className="spinning muted" />}
      <span className="cut muted" role="status">
        {busy?.exported === undefined
          ? `${count}, ${timeText(millis)}`
          : `${plural(busy.exported, "row")} exported`}
      </span>
      <Menu items={items}>
        <button className="button small" disabled={busy !== undefined}>
          <Download /> Export
        </button>
      </Menu>
    </>
  );
}

function RowsView({ store }: { store: Rows }) {
  const { rows, more, problem } = useStore(store);
  return (
    <>
      <ResultGrid store={store} />
      {rows.length === 0 && !more && <Empty title="No rows" />}
      {problem && (
        <div className="banner bad" role="alert">
          <div>The next rows did not come. {problem.message}</div>
          <button className="button small" onClick={() => fetchMore(store)}>
            Try again
          </button>
        </div>
      )}
    </>
  );
}
