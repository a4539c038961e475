import type { Description } from "../../app/design";
import { Failure } from "../../app/failure";
import type { DecimalMark } from "../../app/project/file-settings";
import type { Source } from "../../app/project/schema";
import type { ByteRange } from "../sources/files/store";
import type { PlainLines, SourceColumn } from "../sources/source";

/** What is known of how a column's text is written, for the stage that gives it a type. */
export interface Habits {
  /** A `strptime` pattern for its dates. */
  readonly pattern?: string;
  readonly decimal?: DecimalMark;
  /** Its file has decimal commas, so that `1.234` may be over a thousand. */
  readonly amongCommas?: boolean;
  /** The format marks it as text, so digits in it are no number. It may still be a date. */
  readonly quoted?: boolean;
  /** The zone of its times, where the format says so. */
  readonly zone?: string;
}

export interface FileColumn extends SourceColumn {
  /** Present where people or their tools chose the spelling. */
  readonly habits?: Habits;
  /** Its kind was told from its values, which may therefore serve as text too. */
  readonly guessed?: boolean;
  /** Its values are the names of `name=value` folders. */
  readonly folder?: boolean;
}

export interface DataFile {
  readonly size: number;
  read(range?: ByteRange): AsyncIterable<Buffer>;
}

/** Takes the records of one file. In a binary format, `line` is the number of the record. */
export interface RecordSink {
  row(values: (string | null)[], line: number): void;
  /** Takes many rows at once, or says that it does not. */
  lines?(lines: PlainLines, line: number): boolean;
  malformed(reason: string, text: string, line: number): void;
  /** A line that is no record. `what` is a noun such as "empty row". */
  skipped(what: string, line: number): void;
  notice(text: string): void;
  /** Throws once the run is stopped. */
  advance(): void;
}

/** A file whose start has been examined. */
export interface Described {
  readonly columns: readonly FileColumn[];
  readonly dialect: NonNullable<Description["file"]>;
  /** For delimited text: a space follows each delimiter. */
  readonly spaced?: boolean;
  /** For JSON: each record has a line of its own. */
  readonly inLines?: boolean;
  readonly summary: string;
  readonly notices: readonly string[];
  /** Gives the sink the values of `wanted` in that order, with null for those that it lacks. */
  read(file: DataFile, wanted: readonly FileColumn[], sink: RecordSink): Promise<void>;
}

/** How a file is to be examined. */
export interface Examination {
  readonly source: Source;
  /** Whether it is one of several, of which another may have a listed column. */
  readonly amongOthers: boolean;
  /** How much text to look through for columns, where no header or schema lists them. */
  readonly searched: number;
}

export function untyped(name: string, habits: Habits = {}): FileColumn {
  return { name, type: "text", kind: "detect", habits };
}

export function damaged(what: string, cause: string): Failure {
  return new Failure("input", `The ${what} is damaged: ${cause}.`, {
    hint: "Copy or export the file again.",
  });
}

export const CUT_SHORT = "it is cut short";
