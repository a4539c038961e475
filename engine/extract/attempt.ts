import { certain } from "../../app/failure";
import { INSTANT, MOST_DIGITS, type Operand, canonicalNumber } from "../expressions/operand";
import { type Reading, isPresent, readAs, readHex, wholeNumber } from "../expressions/readings";
import type { FileColumn } from "../formats/format";
import type { ValueKind } from "../sources/source";
import type { Workspace } from "../workspace/workspace";
import { formsOf, kindOfForms, kindOfMoment } from "./detect";
import { exactType, headOf, plainly } from "./plain";

/** One column of the table that holds a source's text. */
export interface RawColumn {
  readonly column: FileColumn;
  /** Its name in `table`. */
  readonly sql: string;
  readonly table: string;
  readonly zone: string;
  readonly place: string;
  readonly workspace: Workspace;
}

type Typed = Reading & { readonly type: string; readonly wide?: boolean; readonly plain?: boolean };

/** What comes of reading all values of a column as one kind. */
export interface Attempt {
  readonly kind: ValueKind | "empty";
  readonly typed?: Typed;
  /** SQL that is true for a value that does not fit. */
  readonly unfit: string;
  readonly faults: number;
  readonly losses: number;
}

const FLAWLESS = { unfit: "false", faults: 0, losses: 0 };

const TYPES: Partial<Record<ValueKind, string>> = {
  float: "FLOAT",
  double: "DOUBLE",
  boolean: "BOOLEAN",
  date: "DATE",
  local: "TIMESTAMP",
  instant: INSTANT,
  time: "TIME",
  uuid: "UUID",
};

export function textOperand({ column, zone }: RawColumn, sql: string): Operand {
  return { sql, type: "VARCHAR", zones: [zone], padded: column.kind === "padded" };
}

/** Reads the text in `sql`, which is the column's own or the same in its usual form. */
export async function attempt(raw: RawColumn, sql = raw.sql): Promise<Attempt> {
  const { column, table, workspace } = raw;
  const likely = await kindOf({ ...raw, table: headOf(table) }, sql);
  // No further value can make text into anything else.
  if (likely === "text") return { kind: likely, ...FLAWLESS };
  const plain =
    likely !== "empty" && sql === raw.sql && (await plainly(likely, sql, table, workspace));
  if (plain) return { kind: likely, typed: { ...plain, plain: true }, ...FLAWLESS };

  const told = await kindOf(raw, sql);
  // Where no value fits a stated pattern, each is a fault and none is null.
  const kind = told === "empty" && sql !== raw.sql ? "local" : told;
  const typed =
    kind === "empty" ? undefined : await readingOf(kind, textOperand(raw, sql), table, workspace);
  if (!typed) return { kind, ...FLAWLESS };

  const unfit = `${isPresent(textOperand(raw, raw.sql))} AND ${typed.sql} IS NULL`;
  const loss = column.binary && /FLOAT|DOUBLE/.test(typed.type) ? undefined : typed.loss;
  const counts = await workspace.counts(table, {
    faults: `count_if(${unfit})`,
    losses: `count(${loss ?? "NULL"})`,
  });
  return { kind, typed, unfit, ...counts };
}

async function kindOf({ column: { kind, habits }, table, workspace }: RawColumn, text: string) {
  if (kind !== "detect" && kind !== "moment") return kind;
  const { forms } = await workspace.counts(table, { forms: formsOf(text) });
  const quoted = habits?.quoted && !habits.decimal;
  return kind === "detect" ? kindOfForms(forms, quoted) : kindOfMoment(forms);
}

async function readingOf(
  kind: ValueKind,
  text: Operand,
  raw: string,
  workspace: Workspace,
): Promise<Typed | undefined> {
  if (kind === "number") return numberType(canonicalNumber(text), raw, workspace);
  if (kind === "integer") return numberType(wholeNumber(text), raw, workspace);
  if (kind === "blob") return { ...readHex(text), type: "BLOB" };
  const type = TYPES[kind];
  return type === undefined ? undefined : { ...certain(readAs(text, type), type), type };
}

/** The narrowest exact type that holds every value, or else their canonical text. */
async function numberType(number: string, raw: string, workspace: Workspace): Promise<Typed> {
  const { whole, scale } = await workspace.counts(`(SELECT ${number} AS n FROM ${raw})`, {
    whole: "max(strlen(split_part(n, '.', 1)) - starts_with(n, '-')::INTEGER)",
    scale: "max(strlen(split_part(n, '.', 2)))",
  });
  if (whole + scale > MOST_DIGITS) return { sql: number, type: "VARCHAR", wide: true };
  const type = exactType(whole, scale);
  return { sql: `CAST(${number} AS ${type})`, type };
}
