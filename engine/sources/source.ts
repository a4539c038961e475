import type { Structure } from "../../app/cql/structure";
import type { CqlType } from "../../app/cql/types";
import type { Description, Entry, Relation } from "../../app/design";
import type { Source } from "../../app/project/schema";
import type { SourceKeys } from "../../app/report";
import type { Filter, Request } from "./filter";

/**
 * How the text of a source's column is to be read. Every value leaves its source as exact text:
 * numbers in digits, times in ISO 8601, bytes as `0x` and hex.
 */
export type ValueKind =
  | "detect"
  | "text"
  | "padded"
  | "number"
  | "integer"
  | "float"
  | "double"
  | "boolean"
  | "date"
  | "local"
  | "instant"
  /** Local or an instant, as the data turns out. */
  | "moment"
  | "time"
  | "blob"
  | "uuid"
  /** A nested value as JSON. Its numbers keep every digit, and other leaves are text as above. */
  | "json"
  | "unsupported";

export interface SourceColumn {
  readonly name: string;
  /** The type as the source calls it. */
  readonly type: string;
  readonly kind: ValueKind;
  /** The text is a float written out, so reading it back as one loses nothing. */
  readonly binary?: boolean;
  /** The type with its length or precision, where `type` leaves that out. */
  readonly declared?: string;
  /** The type that suits it in Cassandra, where the source's own type tells. */
  readonly cqlType?: CqlType;
  /** The form of a `json` column's values, where the source tells. */
  readonly structure?: Structure;
  /** Why an `unsupported` column is refused, where its type alone does not say. */
  readonly refusal?: string;
  /** Set on one of `cellTimes`: whose cells it tells of, and what. */
  readonly about?: {
    readonly column: string;
    readonly static: boolean;
    readonly tells: "writeTime" | "expiry" | "unevenWriteTime" | "unevenExpiry";
  };
}

export interface Place {
  /** The number of its part: an index into the source's `files`, if it has a `line`. */
  readonly file: number;
  readonly line?: number;
}

/** Lets a resumed run pass over the files or key ranges that it has. Each row must name its part. */
export interface Parts {
  /** What was noted of a part that need not be read again. */
  noteOf(part: number): string | undefined;
  /** The note holds whatever the reader will need in order to tell of this part at its end. */
  finish(part: number, note: string): void;
}

/** Whole lines of a file, each of them a row, in which no field is quoted and an empty one is null. */
export interface PlainLines {
  readonly text: string;
  readonly count: number;
  /** The length of the longest of them. */
  readonly longest: number;
  readonly lineEnd: "\n" | "\r\n";
  readonly delimiter: string;
  readonly width: number;
  /** The field that holds each wanted column, or -1. */
  readonly positions: readonly number[];
}

export interface Sink {
  readonly parts?: Parts;
  row(values: readonly (string | null)[], place?: Place): void;
  /** Takes many rows at once, or says that it does not. The place is that of the first. */
  lines(lines: PlainLines, place: Required<Place>): boolean;
  /** A record that could not be split into values. It is counted, and rejected with `reason`. */
  malformed(reason: string, text: string, place?: Place): void;
  /** To be called between chunks. It throws once the run is stopped. */
  advance(fraction?: number): void;
}

export interface OpenSource {
  readonly columns: readonly SourceColumn[];
  /** Further columns that `read` can give: when each cell was written, and when it expires. */
  readonly cellTimes?: readonly SourceColumn[];
  readonly keys: SourceKeys;
  readonly layout?: Description["layout"];
  readonly files: readonly string[];
  /** Each of its files, with something that changes whenever the file does. */
  readonly stamps?: [file: string, stamp: string][];
  /** The moment as of which a database is read, if there is one. */
  readonly snapshot?: string;
  /** How it is read, for the report. */
  readonly readAs: string;
  /** How the first of its files is written. */
  readonly dialect?: Description["file"];
  /** What `read` would ask of the source. A source without it takes no filter. */
  request?(columns: readonly SourceColumn[], filters: readonly Filter[]): Request;
  /**
   * Gives the sink every row, with the values of `columns` in that order, or fails. It may leave
   * out rows that fail one of `filters`, all of which `request` has taken.
   */
  read(columns: readonly SourceColumn[], sink: Sink, filters?: readonly Filter[]): Promise<void>;
}

/** One connection of a project. */
export interface Connector {
  open(source: Source, name: string): Promise<OpenSource>;
}

/** Also tells the studio what there is to open. A kind of source is a folder that makes one. */
export interface Browser extends Connector {
  /** Says in a sentence what answers at the connection's address. */
  identify(): Promise<string>;
  /** What a folder holds, given the names on the way to it. */
  browse(folder: readonly string[]): Promise<Entry[]>;
  /** All foreign keys in the schema of a source, where its kind has any. */
  relations?(source: Source): Promise<Relation[]>;
}

export const KIND_OF_CQL: Readonly<Record<CqlType, ValueKind>> = {
  ascii: "text",
  text: "text",
  varchar: "text",
  inet: "text",
  duration: "text",
  tinyint: "integer",
  smallint: "integer",
  int: "integer",
  bigint: "integer",
  varint: "integer",
  decimal: "number",
  float: "float",
  double: "double",
  boolean: "boolean",
  date: "date",
  timestamp: "instant",
  time: "time",
  blob: "blob",
  uuid: "uuid",
  timeuuid: "uuid",
};
