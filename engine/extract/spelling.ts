import type { Problem } from "../../app/failure";
import type { Habits } from "../formats/format";
import type { Workspace } from "../workspace/workspace";

/** A column of text whose values are not all in the usual forms. */
export interface Spelled {
  readonly name: string;
  readonly place: string;
  readonly habits: Habits;
  /** The project says what type it has, so a value that fits no spelling refutes none. */
  readonly declared: boolean;
  /** SQL for a value without the spaces around it. */
  readonly text: string;
  readonly table: string;
  readonly workspace: Workspace;
}

export interface Doubt extends Problem {
  /** The setting of the column that would settle it, and what to give it. */
  readonly setting: "pattern" | "decimal";
  readonly advice: string;
}

export type Spelling =
  /** Takes SQL for a value, and gives SQL for it in the usual form, or null. */
  | { readonly respell: (text: string) => string; readonly doubt?: undefined }
  /** The values can be read in two ways. */
  | { readonly doubt: Doubt; readonly respell?: undefined };

/** A value that meets a condition. It ends at the first, which is soon for most text. */
export async function anyValue({ text, table, workspace }: Spelled, condition: string) {
  const [row] = await workspace.rows(`SELECT ${text} FROM ${table} WHERE ${condition} LIMIT 1`);
  return row && String(row[0]);
}

export function inDoubt(
  { name, place }: Spelled,
  cause: string,
  setting: Doubt["setting"],
  values: string,
): Spelling {
  const message = `The column "${name}" ${cause}.`;
  const remedy = `a "${setting}" such as ${values}, or the type text.`;
  const hint = `In the source's "columns", give it ${remedy}`;
  return { doubt: { code: "input", message, hint, place, setting, advice: `Give it ${remedy}` } };
}
