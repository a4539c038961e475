import { type StoreApi, createStore } from "zustand";
import type { ResultColumn, ResultRow } from "../../app/console/results";
import { type Problem, problemOf } from "../../app/failure";
import type { Outcome, Page } from "./runner";

/** The rows of a result that have been fetched so far, and the way to the next. */
export type Rows = StoreApi<{
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly ResultRow[];
  readonly total?: number;
  readonly more?: Page["more"];
  readonly fetching?: boolean;
  /** Why the next page did not come. */
  readonly problem?: Problem;
}>;

export function rowsOf({ columns, first, total }: NonNullable<Outcome["table"]>): Rows {
  return createStore(() => ({ columns, total, ...first }));
}

export async function fetchMore(store: Rows): Promise<void> {
  const { rows, more, fetching } = store.getState();
  if (!more || fetching) return;
  store.setState({ fetching: true, problem: undefined });
  try {
    const page = await more(new AbortController().signal);
    store.setState({ rows: rows.concat(page.rows), more: page.more, fetching: false });
  } catch (error) {
    store.setState({ problem: problemOf(error), fetching: false });
  }
}
