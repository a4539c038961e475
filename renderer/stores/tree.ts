import { create } from "zustand";
import type { Source } from "../../app/project/schema";
import { show } from "./view";

/** A connection, or something inside it. */
export interface TreeSpot {
  readonly connection: string;
  readonly folder: readonly string[];
}

export interface Chosen {
  readonly id: string;
  readonly connection: string;
  /** For a table, a file, or a folder of files. */
  readonly source?: Source;
}

interface Tree {
  /** The folders that the user has opened or closed. */
  readonly toggled: ReadonlyMap<string, boolean>;
  readonly chosen?: Chosen;
}

export const useTree = create<Tree>(() => ({ toggled: new Map() }));

export const idOf = ({ connection, folder }: TreeSpot) => JSON.stringify([connection, ...folder]);
export const forgetTree = () => useTree.setState({ toggled: new Map() }, true);
export const choose = (chosen: Chosen) => useTree.setState({ chosen });

/** Opens the Connections screen on a source: its first rows, and how it is read. */
export function showSource(name: string, source: Source): void {
  choose({ id: name, connection: source.connection, source });
  show("connections");
}

export function setOpen(id: string, open: boolean): void {
  useTree.setState(({ toggled }) => ({ toggled: new Map(toggled).set(id, open) }));
}
