export interface Entry {
  readonly name: string;
  readonly folder: boolean;
  readonly size: number;
}

/** Somewhere that files are kept. Paths use `/`. Every format works on every store. */
export interface Store {
  /** The folder in which browsing starts. */
  readonly top: string;
  /** A path as the user would look for it. */
  locate(path: string): string;
  /** Gives nothing for a path that does not exist. */
  stat(path: string): Promise<Entry | undefined>;
  list(folder: string): Promise<Entry[]>;
  /** All of a file's bytes, or a failure: never a part in silence. */
  read(path: string): AsyncIterable<Buffer>;
}
