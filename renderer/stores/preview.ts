import { useEffect } from "react";
import { create } from "zustand";
import type { LivePreview } from "../../app/design";
import { type Problem, problemOf } from "../../app/failure";
import type { Project, Table } from "../../app/project/schema";
import { callHost } from "../host";
import { useCatalog } from "./catalog";
import { currentProject, saved, useProjectStore } from "./project";

export interface Preview {
  readonly name?: string;
  /** The table as it was when `result` was made, which its rows fit. */
  readonly table?: Table;
  readonly result?: LivePreview;
  readonly problem?: Problem;
  readonly loading: boolean;
}

export const usePreview = create<Preview>(() => ({ loading: false }));

let latest = 0;

/** The last result of the same table stays in view until the next has come. */
export async function loadPreview(name: string, whole = false): Promise<void> {
  const request = ++latest;
  usePreview.setState(
    (old) => (old.name === name ? { ...old, loading: true } : { name, loading: true }),
    true,
  );
  await saved();
  if (request !== latest) return;
  const project = currentProject();
  const outcome = await callHost("preview", { project, table: name, whole }).then(
    (result) => ({ result, table: project.tables[name] }),
    (error: unknown) => ({ problem: problemOf(error) }),
  );
  if (request === latest) usePreview.setState({ name, loading: false, ...outcome }, true);
}

export function forgetPreview(): void {
  latest++;
  usePreview.setState({ loading: false }, true);
}

/** Keeps the preview in step with a table. */
export function useLivePreview(
  { tables, types, sources, connections }: Project,
  name: string | undefined,
): void {
  const table = name === undefined ? undefined : tables[name];
  const connected = useProjectStore((state) => state.connected);
  const epoch = useCatalog((state) => state.epoch);
  useEffect(() => {
    if (name !== undefined && connected) void loadPreview(name);
    else forgetPreview();
  }, [name, table, types, sources, connections, connected, epoch]);
}
