import { create } from "zustand";
import { useProjectStore } from "../stores/project";
import { show } from "../stores/view";

/** The query in view. One that the project lacks is new, and is saved once it has SQL. */
export const useSelection = create<{ name?: string; path?: string }>(() => ({}));

export function openQuery(name: string | undefined): void {
  useSelection.setState({ name, path: useProjectStore.getState().path });
  show("queries");
}
