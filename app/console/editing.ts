/** What an editor is told about its text. Places are offsets in UTF-16 units, as in a string. */

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Marker extends Span {
  readonly severity: "error" | "warning";
  readonly message: string;
}

export interface Completion {
  readonly label: string;
  readonly kind: "keyword" | "keyspace" | "table" | "column" | "type" | "function" | "snippet";
  /** What is written in place of the word at the cursor, if not the label. */
  readonly insert?: string;
  readonly detail?: string;
}

export interface Hover extends Span {
  /** Shown highlighted, in the editor's language. */
  readonly code?: string;
  readonly text?: string;
}
