export interface Entry {
  readonly name: string;
  readonly folder: boolean;
  readonly size: number;
  /** When a file was last written, or whatever else the store has to tell its versions apart. */
  readonly version?: string;
  /** Why nothing is known of it but its name. It fails only a source whose path means it. */
  readonly fault?: string;
}

/** The bytes from `start` up to `end`, which is left out. Both lie within the file. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** Somewhere that files are kept. Paths use `/`. Every format works on every store. */
export interface Store {
  /** The folder in which browsing starts. */
  readonly top: string;
  /** A path as the user would look for it. */
  locate(path: string): string;
  /** The path that a source means, which may have given a full address, or Windows' spelling. */
  pathOf?(written: string): string;
  /** Gives nothing for a path that does not exist. */
  stat(path: string): Promise<Entry | undefined>;
  list(folder: string): Promise<Entry[]>;
  /** All the bytes of a file or of its `range`, or a failure: never a part in silence. */
  read(path: string, range?: ByteRange): AsyncIterable<Buffer>;
}
