import { type Ref, Suspense, lazy } from "react";
import type { Completion, Hover, Marker, Span } from "../../app/console/editing";
import "./editor.css";

export interface EditorHandle {
  /** Where nothing is selected, it starts and ends at the cursor. */
  selection(): Span;
  /** Selects and shows a part of the text, and takes the focus. */
  select(span: Span): void;
  /** Writes over the selection, as one undo step, and takes the focus. */
  insert(text: string): void;
}

export interface EditorProps {
  readonly language: "cql" | "sql";
  readonly label: string;
  readonly value: string;
  readonly readOnly?: boolean;
  readonly placeholder?: string;
  readonly autoFocus?: boolean;
  readonly markers?: readonly Marker[];
  /** Gets a bar in the margin: the statement that would run. */
  readonly current?: Span;
  /** Any object. For as long as it lives, the text's undo history and cursor outlast the editor. */
  readonly memory?: object;
  readonly ref?: Ref<EditorHandle>;
  onChange?(value: string): void;
  onSelect?(selection: Span): void;
  /** Mod+Enter, and with Shift `whole`. In an editor, those keys never start a migration. */
  onRun?(whole: boolean): void;
  /** What may stand at `offset`, the likeliest first. The editor narrows it by what is typed. */
  complete?(text: string, offset: number): readonly Completion[] | Promise<readonly Completion[]>;
  hover?(text: string, offset: number): Hover | undefined;
}

const Loaded = lazy(async () => ({ default: (await import("./loaded-editor")).LoadedEditor }));

/** Fills a flex column, or the height that its parent gives it. Monaco is loaded at its first use. */
export function Editor(props: EditorProps) {
  return (
    <div className="editor">
      <Suspense>
        <Loaded {...props} />
      </Suspense>
    </div>
  );
}
