import * as Tabs from "@radix-ui/react-tabs";
import { ListVideo, Play, Square } from "lucide-react";
import { type KeyboardEvent, type RefObject, useEffect, useRef, useState } from "react";
import { Panel, PanelGroup, PanelResizeHandle } from "react-resizable-panels";
import type { Marker, Span } from "../../app/console/editing";
import type { Past, Tab } from "../../app/console/kept";
import { complain } from "../stores/view";
import { Editor, type EditorHandle } from "./editor";
import { History } from "./history";
import { keysOf } from "../keys";
import { ResultPane } from "./result-pane";
import { runnerOf } from "./runners";
import { cancel, chosenStatements, runInTab } from "./running";
import { TabStrip } from "./tab-strip";
import {
  activeSession,
  addTab,
  changeSession,
  changeTab,
  loadTabs,
  useConsole,
  useTabSession,
} from "./tabs";
import "./console.css";

/** Checking waits for a pause in the typing. */
const CHECK_AFTER_MS = 150;

export function ConsoleScreen() {
  const tab = useConsole(({ tabs, active }) => tabs.find(({ id }) => id === active));
  const editor = useRef<EditorHandle>(null);
  useEffect(() => void loadTabs().catch(complain), []);
  if (!tab) return null;
  const { Browser } = runnerOf(tab);

  const append = (statement: string, run: boolean) => {
    const { text } = tab;
    const gap =
      text.trim() === "" || text.endsWith("\n\n") ? "" : text.endsWith("\n") ? "\n" : "\n\n";
    const start = text.length + gap.length;
    editor.current?.select({ start: text.length, end: text.length });
    editor.current?.insert(gap + statement);
    // As a selection, so that it cannot become the end of a statement left open before it.
    if (run && editor.current) runInTab(false, { start, end: editor.current.selection().end });
  };
  const recall = (past: Past) =>
    past.kind === tab.kind ? append(past.text, false) : addTab(past.kind, past.text);

  return (
    <PanelGroup direction="horizontal" autoSaveId="console" className="console">
      <Panel className="pane" defaultSize={20} minSize={12}>
        <Tabs.Root defaultValue="schema" className="tabs side">
          <header>
            <Tabs.List>
              <Tabs.Trigger value="schema">Schema</Tabs.Trigger>
              <Tabs.Trigger value="history">History</Tabs.Trigger>
            </Tabs.List>
          </header>
          <Tabs.Content value="schema" tabIndex={-1}>
            <Browser
              tab={tab}
              onInsert={(text) => editor.current?.insert(text)}
              onStatement={append}
            />
          </Tabs.Content>
          <Tabs.Content value="history" tabIndex={-1}>
            <History onChoose={recall} />
          </Tabs.Content>
        </Tabs.Root>
      </Panel>
      <PanelResizeHandle className="divider" aria-label="Width of the schema" />
      <Panel className="pane" minSize={40}>
        <TabStrip active={tab} />
        <RunBar tab={tab} />
        <PanelGroup direction="vertical" autoSaveId="console-results">
          <Panel className="pane" minSize={12}>
            <Script key={tab.id} tab={tab} editor={editor} />
          </Panel>
          <PanelResizeHandle className="divider" aria-label="Height of the result" />
          <Panel className="pane results" defaultSize={52} minSize={12}>
            <section className="pane" aria-label="Result">
              <ResultPane key={tab.id} tab={tab} onShow={(span) => editor.current?.select(span)} />
            </section>
          </Panel>
        </PanelGroup>
      </Panel>
    </PanelGroup>
  );
}

function RunBar({ tab }: { tab: Tab }) {
  const { Controls } = runnerOf(tab);
  const { busy, selection } = useTabSession(tab.id);
  return (
    <div className="run-bar">
      {busy ? (
        <button key="cancel" className="button small run" title="Esc" onClick={cancel}>
          <Square /> Cancel
        </button>
      ) : (
        <button
          key="run"
          className="button small primary run"
          title={keysOf("runStatement")}
          onClick={() => runInTab(false)}
        >
          <Play /> {selection.start === selection.end ? "Run" : "Run selection"}
        </button>
      )}
      <button
        className="button small"
        title={keysOf("runScript")}
        disabled={busy !== undefined}
        onClick={() => runInTab(true)}
      >
        <ListVideo /> Run script
      </button>
      {/* A script must not change cluster half way. */}
      <fieldset disabled={busy !== undefined}>{Controls && <Controls tab={tab} />}</fieldset>
    </div>
  );
}

function Script({ tab, editor }: { tab: Tab; editor: RefObject<EditorHandle | null> }) {
  const { placeholder, useAdvice } = runnerOf(tab);
  const { check, complete, hover } = useAdvice(tab);
  const { selection, memory, ran, refusal } = useTabSession(tab.id);
  const [marks, setMarks] = useState<{ markers?: readonly Marker[]; current?: Span }>({});
  useEffect(() => {
    const timer = setTimeout(() => {
      const refused = refusal && ran === tab.text ? [refusal] : [];
      const chosen = chosenStatements(tab, selection);
      const [first, last] = [chosen[0], chosen.at(-1)];
      setMarks({
        markers: [...refused, ...(check?.(tab.text, selection.end) ?? [])],
        current: first && last && { start: first.start, end: last.end },
      });
    }, CHECK_AFTER_MS);
    return () => clearTimeout(timer);
  }, [tab, selection, check, ran, refusal]);

  // The editor would use the key up, to drop the selection that is being run.
  function cancelOnEscape({ key }: KeyboardEvent) {
    if (key === "Escape" && activeSession().busy) cancel();
  }

  return (
    <div className="pane typing" onKeyDownCapture={cancelOnEscape}>
      <Editor
        ref={editor}
        autoFocus
        language={tab.kind}
        label={`${tab.kind.toUpperCase()} script`}
        value={tab.text}
        {...{ placeholder, memory, complete, hover, ...marks }}
        onChange={(text) => changeTab(tab.id, { text })}
        onSelect={(selection) => changeSession(tab.id, { selection })}
        onRun={(whole) => runInTab(whole)}
      />
    </div>
  );
}
