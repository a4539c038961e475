import { create } from "zustand";
import type { Marker, Span } from "../../app/console/editing";
import type { Kept, Settings, Tab } from "../../app/console/kept";
import type { Problem } from "../../app/failure";
import { callHost } from "../host";
import { currentProject, isOpen, useProjectStore } from "../stores/project";
import { complain, show } from "../stores/view";
import type { Rows } from "./rows";
import type { Outcome } from "./runner";

/** One statement of a run. With neither outcome nor problem, it has not ended or was not reached. */
export interface Step extends Span {
  readonly text: string;
  readonly outcome?: Outcome;
  readonly rows?: Rows;
  readonly problem?: Problem;
  readonly millis?: number;
}

/** What a tab has besides what is kept of it. */
export interface Session {
  readonly selection: Span;
  readonly steps: readonly Step[];
  /** The step whose result is shown. */
  readonly shown: number;
  /** The text that the steps and the refusal are parts of. */
  readonly ran?: string;
  readonly refusal?: Marker;
  /** A run, or an export that has written so many rows. */
  readonly busy?: { readonly stop: AbortController; readonly exported?: number };
  /** The text as a file last had it. */
  readonly filed?: string;
  /** The editor's own memory of the tab. */
  readonly memory?: object;
}

interface ConsoleState extends Kept {
  /** The project whose tabs these are, once they have been read. */
  readonly path?: string;
  readonly sessions: Readonly<Record<string, Session>>;
}

const SAVE_AFTER_MS = 400;
const EMPTY: ConsoleState = { tabs: [], history: [], sessions: {} };
const IDLE: Session = { selection: { start: 0, end: 0 }, steps: [], shown: 0 };

export const useConsole = create<ConsoleState>(() => EMPTY);

export const tabOf = (id: string | undefined) =>
  useConsole.getState().tabs.find((tab) => tab.id === id);
export const sessionOf = (id = "") => useConsole.getState().sessions[id] ?? IDLE;
export const activeTab = () => tabOf(useConsole.getState().active);
export const activeSession = () => sessionOf(useConsole.getState().active);
export const useTabSession = (id: string) => useConsole(({ sessions }) => sessions[id] ?? IDLE);

export function changeTab(id: string, change: Partial<Tab>): void {
  useConsole.setState(({ tabs }) => ({
    tabs: tabs.map((tab) => (tab.id === id ? { ...tab, ...change } : tab)),
  }));
}

export function changeSettings(id: string, change: Partial<Settings>): void {
  const tab = tabOf(id);
  if (tab) changeTab(id, { settings: { ...tab.settings, ...change } });
}

export function changeSession(id: string, change: Partial<Session>): void {
  if (!tabOf(id)) return;
  useConsole.setState(({ sessions }) => ({
    sessions: { ...sessions, [id]: { ...sessionOf(id), ...change } },
  }));
}

/** Stops what a tab is doing, and lets its results go. */
export function endSession({ busy, steps }: Session): void {
  busy?.stop.abort();
  for (const { outcome } of steps) outcome?.release?.();
}

function newTab(kind: Tab["kind"], text: string, title?: string): string {
  const { tabs } = useConsole.getState();
  const titles = tabs.map((tab) => tab.title);
  const numbered = (number: number): string => {
    const candidate = `${kind.toUpperCase()} ${number}`;
    return titles.includes(candidate) ? numbered(number + 1) : candidate;
  };
  const connection = activeTab()?.settings.connection ?? currentProject().target.connection;
  const settings = {
    connection,
    consistency: "LOCAL_QUORUM",
    serial: "SERIAL",
    tracing: false,
  } as const;
  const tab = { id: crypto.randomUUID(), kind, title: title ?? numbered(1), text, settings };
  useConsole.setState({ tabs: [...tabs, tab], active: tab.id });
  changeSession(tab.id, { memory: {} });
  return tab.id;
}

/** Shows the console with a new tab, and gives the tab's id. */
export async function addTab(kind: Tab["kind"], text = "", title?: string): Promise<string> {
  await loadTabs();
  show("console");
  return newTab(kind, text, title);
}

export function closeTab(id: string): void {
  const { tabs, active, sessions } = useConsole.getState();
  endSession(sessionOf(id));
  const others = tabs.filter((tab) => tab.id !== id);
  const neighbour = others[tabs.findIndex((tab) => tab.id === id)] ?? others.at(-1);
  useConsole.setState({
    tabs: others,
    active: active === id ? neighbour?.id : active,
    sessions: Object.fromEntries(Object.entries(sessions).filter(([key]) => key !== id)),
  });
  if (others.length === 0) newTab("cql", "");
}

let loading: Promise<void> | undefined;

/** Reads the open project's tabs, the first time that they are needed. */
export function loadTabs(): Promise<void> {
  const { path = "" } = useProjectStore.getState();
  return (loading ??= callHost("loadConsole", { path }).then(
    (kept) => {
      if (!isOpen(path)) return;
      const sessions = Object.fromEntries(kept.tabs.map(({ id }) => [id, { ...IDLE, memory: {} }]));
      useConsole.setState({ ...kept, path, sessions });
      if (!activeTab()) newTab("cql", "");
    },
    (error: unknown) => {
      loading = undefined;
      throw error;
    },
  ));
}

let due: ReturnType<typeof setTimeout> | undefined;

function saveIfDue(): void {
  const { path, tabs, active, history } = useConsole.getState();
  if (due && path)
    callHost("saveConsole", { path, kept: { tabs, active, history } }).catch(complain);
  clearTimeout(due);
  due = undefined;
}

useConsole.subscribe((now, before) => {
  const changed = (["tabs", "active", "history"] as const).some((key) => now[key] !== before[key]);
  if (changed && before.path) due ??= setTimeout(saveIfDue, SAVE_AFTER_MS);
});
window.addEventListener("beforeunload", saveIfDue);

useProjectStore.subscribe((now, before) => {
  if (now.path === before.path) return;
  saveIfDue();
  Object.values(useConsole.getState().sessions).forEach(endSession);
  loading = undefined;
  useConsole.setState(EMPTY, true);
});
