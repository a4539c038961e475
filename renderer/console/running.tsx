import type { Span } from "../../app/console/editing";
import type { Tab } from "../../app/console/kept";
import { withoutPasswords } from "../../app/console/passwords";
import { statementAt } from "../../app/console/statements";
import { problemOf } from "../../app/failure";
import { withPasswords } from "../connections/password-dialog";
import { unplaced } from "../parts/problem-banner";
import { saved } from "../stores/project";
import { complain, openDialog } from "../stores/view";
import { DestroyDialog } from "./dialogs";
import { rowsOf } from "./rows";
import { PlacedFailure } from "./runner";
import { runnerOf } from "./runners";
import {
  type Step,
  activeSession,
  activeTab,
  changeSession,
  endSession,
  sessionOf,
  tabOf,
  useConsole,
} from "./tabs";

const HISTORY = { entries: 300, longest: 20_000 };

/** The statements of the selection, or else the one at the cursor. */
export function chosenStatements(tab: Tab, { start, end }: Span): readonly Span[] {
  const { split } = runnerOf(tab);
  if (start === end) return [statementAt(tab.text, split(tab.text), start) ?? []].flat();
  return split(tab.text.slice(start, end)).map((one) => ({
    start: start + one.start,
    end: start + one.end,
  }));
}

/** Runs the active tab's chosen statements, or all, once the user has said all that they need. */
export function runInTab(whole: boolean, selection = activeSession().selection): void {
  const tab = activeTab();
  if (!tab || activeSession().busy) return;
  const runner = runnerOf(tab);
  const spans = whole ? runner.split(tab.text) : chosenStatements(tab, selection);
  const steps = spans.map(({ start, end }) => ({ start, end, text: tab.text.slice(start, end) }));
  if (steps.length === 0) return;
  const texts = steps.map(({ text }) => text);

  const start = () => void runSteps(tab, steps).catch(complain);
  const logIn = () => withPasswords(runner.connections(tab, texts), start);
  const drastic = texts.filter((text) => runner.destroys?.(text));
  if (drastic.length === 0) return logIn();
  openDialog(
    <DestroyDialog drastic={drastic} all={texts} where={runner.where(tab)} onConfirm={logIn} />,
  );
}

export function cancel(): void {
  activeSession().busy?.stop.abort();
}

/** Each statement runs with the settings that those before it have left, until one fails. */
async function runSteps(tab: Tab, planned: readonly Step[]): Promise<void> {
  const { id } = tab;
  const runner = runnerOf(tab);
  const stop = new AbortController();
  let steps = planned;
  endSession(sessionOf(id));
  changeSession(id, { steps, shown: 0, ran: tab.text, refusal: undefined, busy: { stop } });
  await saved();

  for (const [index, step] of planned.entries()) {
    const now = tabOf(id);
    if (!now || stop.signal.aborted) break;
    changeSession(id, { steps, shown: index });
    const started = performance.now();
    try {
      const outcome = await runner.run(step.text, now, stop.signal);
      const millis = outcome.millis ?? performance.now() - started;
      const rows = outcome.table && rowsOf(outcome.table);
      steps = steps.with(index, { ...step, outcome, rows, millis });
    } catch (error) {
      const problem = unplaced(problemOf(error));
      steps = steps.with(index, { ...step, problem });
      if (error instanceof PlacedFailure) {
        const [start, end] = [step.start + error.span.start, step.start + error.span.end];
        changeSession(id, { refusal: { start, end, severity: "error", message: problem.message } });
      }
      break;
    }
  }

  if (!tabOf(id)) return endSession({ ...sessionOf(id), steps });
  changeSession(id, { steps, shown: mostTelling(steps), busy: undefined });
  const failed = steps.some(({ outcome }) => !outcome);
  remember(tab, tab.text.slice(steps[0]?.start, steps.at(-1)?.end), failed);
}

/** The step at which a run stopped, or else its last with rows, or else its last. */
function mostTelling(steps: readonly Step[]): number {
  const stopped = steps.findIndex(({ outcome }) => !outcome);
  if (stopped >= 0) return stopped;
  const lastRows = steps.findLastIndex(({ rows }) => rows);
  return lastRows >= 0 ? lastRows : steps.length - 1;
}

function remember(tab: Tab, script: string, failed: boolean): void {
  const text = withoutPasswords(script);
  const runner = runnerOf(tab);
  if (text.length > HISTORY.longest || runner.split(text).length === 0) return;
  const past = {
    kind: tab.kind,
    text,
    at: new Date().toISOString(),
    where: runner.where(tab),
    failed,
  };
  useConsole.setState(({ history }) => {
    const others = history.filter((one) => one.text !== text || one.where !== past.where);
    return { history: [past, ...others].slice(0, HISTORY.entries) };
  });
}
