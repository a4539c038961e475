import { useEffect } from "react";
import { create } from "zustand";
import type { Catalog } from "../../app/console/catalog";
import { problemOf } from "../../app/failure";
import type { Project } from "../../app/project/schema";
import { callHost } from "../host";
import type { Known } from "../stores/catalog";
import { isOpen, saved, useProject, useProjectStore } from "../stores/project";
import { useSession } from "../stores/session";

interface Entry extends Known<Catalog> {
  readonly loading?: boolean;
  /** The schema changed while it was being read. */
  readonly stale?: boolean;
}

const useCatalogs = create<Readonly<Record<string, Entry>>>(() => ({}));
useProjectStore.subscribe(
  (now, before) => now.path === before.path || useCatalogs.setState({}, true),
);

const keyOf = (project: Project, connection: string) =>
  JSON.stringify([connection, project.connections[connection]]);

/** Reads a cluster's schema. With `unlessKnown`, only if that has not been done yet. */
export async function readCatalog(connection: string, unlessKnown = false): Promise<void> {
  const { path, project } = useProjectStore.getState();
  if (!project) return;
  const key = keyOf(project, connection);
  const put = (entry: Entry) => useCatalogs.setState({ [key]: entry });
  const known = useCatalogs.getState()[key];
  if (unlessKnown && (known?.value || known?.loading)) return;
  if (known?.loading) return put({ ...known, stale: true });
  put({ value: known?.value, loading: true });
  await saved();
  const entry = await callHost("cqlCatalog", { connection }).then(
    (value) => ({ value }),
    (error: unknown) => ({ value: known?.value, problem: problemOf(error) }),
  );
  if (!isOpen(path)) return;
  const stale = useCatalogs.getState()[key]?.stale;
  put(entry);
  if (stale) await readCatalog(connection);
}

export function useClusterCatalog(connection: string): Entry {
  const key = keyOf(useProject(), connection);
  return useCatalogs((entries) => entries[key]) ?? {};
}

/** Reads the schema when a tab is shown, unless that would need a consent, a password or a start. */
export function useFreshCatalog(connection: string): void {
  const settings = useProject().connections[connection];
  const allowed = useProjectStore(
    ({ connected, locked }) => connected && !locked.includes(connection),
  );
  const isUp = useSession(({ local }) => settings?.kind !== "local" || local.kind === "running");
  useEffect(() => {
    if (settings && allowed && isUp) void readCatalog(connection);
  }, [connection, settings, allowed, isUp]);
}
