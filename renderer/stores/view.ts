import type { ReactNode } from "react";
import { create } from "zustand";
import { problemOf } from "../../app/failure";
import type { End } from "../../app/model/diagram";
import type { Place } from "../../app/model/place";

export type Screen = "model" | "queries" | "console" | "connections" | "runs";

/** What is shown and selected. None of it is part of the project, or of undo. */
interface View {
  readonly screen: Screen;
  readonly place?: Place;
  /** The column of `place` whose editor is open. */
  readonly column?: string;
  /** The box or row of the canvas whose counterparts are lit. */
  readonly lit?: End;
  readonly dialog?: ReactNode;
  readonly toast?: { readonly text: string };
}

export const useView = create<View>(() => ({ screen: "model" }));

/** How many gestures are waiting for a source to answer. */
export const useWaiting = create(() => 0);

export const show = (screen: Screen) => useView.setState({ screen });
export const openDialog = (dialog: ReactNode) => useView.setState({ dialog });
export const closeDialog = () => useView.setState({ dialog: undefined });

export function select(place: Place | undefined, column?: string): void {
  useView.setState({ place, column, lit: undefined });
}

export function selectTable(table: string): void {
  select({ table, nest: [] });
}

export function showTable(table: string): void {
  selectTable(table);
  show("model");
}

/** Tells the user why something that they did had no effect. */
export function complain(error: unknown): void {
  const { message, hint } = problemOf(error);
  const reason = message.replace(/^The project has .*\n\s*/, "That is not possible. ");
  useView.setState({ toast: { text: [reason, hint].filter(Boolean).join(" ") } });
}
