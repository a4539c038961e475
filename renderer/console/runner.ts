import type { ComponentType, ReactNode } from "react";
import type { Marker, Span } from "../../app/console/editing";
import type { Tab } from "../../app/console/kept";
import type { ResultColumn, ResultRow } from "../../app/console/results";
import { Failure, type Problem } from "../../app/failure";
import type { EditorProps } from "./editor";

export interface Page {
  readonly rows: readonly ResultRow[];
  /** Absent on the last page. The grid and an export each call it, so it must not use the page up. */
  more?(signal: AbortSignal): Promise<Page>;
}

/** What one statement gave. */
export interface Outcome {
  /** A sentence, for a statement that gives no rows. */
  readonly message?: string;
  readonly table?: {
    readonly columns: readonly ResultColumn[];
    readonly first: Page;
    /** If it is known before the last page. */
    readonly total?: number;
  };
  readonly notices?: readonly string[];
  /** Further tabs of the result, such as a trace or a chart. One that `leads` is shown first. */
  readonly views?: readonly { label: string; content: ReactNode; leads?: boolean }[];
  /** A button for what can be done with the result. */
  readonly action?: ReactNode;
  /** Without it, the time that `run` took is shown. */
  readonly millis?: number;
  /** Called when the result can no longer be shown. */
  release?(): void;
}

/** A failure whose cause lies in one part of the statement. */
export class PlacedFailure extends Failure {
  constructor(
    { code, message, hint }: Problem,
    readonly span: Span,
  ) {
    super(code, message, { hint });
  }
}

export interface Advice extends Pick<EditorProps, "complete" | "hover"> {
  check?(text: string, cursor: number): readonly Marker[];
}

export interface BrowserProps {
  readonly tab: Tab;
  /** Writes at the cursor. */
  onInsert(text: string): void;
  /** Adds a statement at the end of the script, and with `run` runs it. */
  onStatement(text: string, run: boolean): void;
}

/** All that differs between the kinds of tab. */
export interface Runner {
  /** In the menu of new tabs. */
  readonly label: string;
  readonly placeholder: string;
  split(text: string): readonly Span[];
  /** Whether the user must confirm this statement. */
  destroys?(statement: string): boolean;
  /** The connections whose passwords are asked for before these statements run. */
  connections(tab: Tab, statements: readonly string[]): readonly string[];
  /** Where the tab's statements run, in words. */
  where(tab: Tab): string;
  /** Runs one statement. Once `signal` is aborted it should soon fail as `interrupted`. */
  run(statement: string, tab: Tab, signal: AbortSignal): Promise<Outcome>;
  useAdvice(tab: Tab): Advice;
  /** Beside the Run button. */
  readonly Controls?: ComponentType<{ tab: Tab }>;
  /** What there is to ask about, beside the editor. */
  readonly Browser: ComponentType<BrowserProps>;
}
