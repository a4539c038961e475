import { useEffect } from "react";
import type { Entry } from "../../app/design";
import { holdsFiles, loginOf } from "../../app/project/connections";
import type { Connection, Source } from "../../app/project/schema";
import { type Known, ask, useCatalog, knownAnswer } from "../stores/catalog";
import { useProject, useProjectStore } from "../stores/project";
import { type TreeSpot, idOf, useTree } from "../stores/tree";

export interface TreeRow {
  readonly id: string;
  readonly connection: string;
  readonly level: number;
  readonly name: string;
  readonly kind: Entry["kind"] | "connection";
  readonly source?: Source;
  /** Absent for what holds nothing. */
  readonly open?: boolean;
  readonly contents?: Known<readonly Entry[]>;
}

/** The visible rows of the tree, in order. Folders are listed when they are first opened. */
export function useTreeRows(search: string): TreeRow[] {
  const project = useProject();
  const connected = useProjectStore((state) => state.connected);
  const toggled = useTree((tree) => tree.toggled);
  const { answers } = useCatalog();
  const sought = search.trim().toLowerCase();
  const rows: TreeRow[] = [];
  const unknown: TreeSpot[] = [];

  function walk(
    spot: TreeSpot,
    connection: Connection,
    entry: Entry | undefined,
    usuallyOpen: boolean,
  ): void {
    const id = idOf(spot);
    const locator = entry?.locator;
    const where = holdsFiles(connection) ? { path: locator } : { table: locator };
    const row = {
      id,
      connection: spot.connection,
      level: spot.folder.length + 1,
      name: entry?.name ?? spot.connection,
      kind: entry?.kind ?? ("connection" as const),
      source:
        locator === undefined
          ? undefined
          : { connection: spot.connection, ...where, timeZone: "UTC" },
    };
    if (entry && entry.kind !== "folder") return void rows.push(row);

    const open = connected && (toggled.get(id) ?? usuallyOpen);
    const input = { connection: spot.connection, folder: [...spot.folder] };
    const contents = open ? knownAnswer(answers, project, "browse", input) : undefined;
    rows.push({ ...row, open, contents });
    if (contents && !contents.value && !contents.problem) unknown.push(spot);
    for (const child of contents?.value ?? []) {
      const inner = { connection: spot.connection, folder: [...spot.folder, child.name] };
      const own = !entry && child.name === loginOf(connection)?.toUpperCase();
      const opened = child.kind === "folder" && (toggled.get(idOf(inner)) ?? own);
      if (opened || child.name.toLowerCase().includes(sought)) walk(inner, connection, child, own);
    }
  }
  const used = new Set(Object.values(project.sources).map((source) => source.connection));
  for (const [name, connection] of Object.entries(project.connections)) {
    walk(
      { connection: name, folder: [] },
      connection,
      undefined,
      used.has(name) && connection.kind !== "local",
    );
  }

  useEffect(() => {
    // A failure is kept as the answer, and shown in the tree.
    for (const { connection, folder } of unknown)
      ask("browse", { connection, folder: [...folder] }).catch(() => {});
  });
  return rows;
}
