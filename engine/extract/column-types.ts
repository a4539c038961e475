import { certain } from "../../app/failure";
import {
  INSTANT,
  MOST_DIGITS,
  NULL_TYPE,
  type Operand,
  canonicalNumber,
} from "../expressions/operand";
import { type Reading, isPresent, readAs, readHex, wholeNumber } from "../expressions/readings";
import type { PlannedSource } from "../plan/plan";
import type { SourceColumn, ValueKind } from "../sources/source";
import { literal, onlyIf } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { formsOf, kindOfForms, kindOfMoment } from "./detect";

/** A source's column with the type that its data needs. */
export interface TypedColumn {
  readonly name: string;
  /** The type in words, for the report. */
  readonly label: string;
  /** The column as an operand, where the view's columns carry `prefix`. */
  operand(prefix: string): Operand;
  /** SQL for why a row's value cannot be read, for a column that has such values. */
  fault(prefix: string): string | undefined;
}

export function rawName(column: number): string {
  return `c${column}`;
}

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

const LABELS: Readonly<Record<string, string>> = {
  TIMESTAMP: "time without a zone",
  [INSTANT]: "instant",
  HUGEINT: "integer",
  BIGINT: "integer",
};

type Typed = Reading & { readonly type: string; readonly wide?: boolean };

/** Looks at all of a source's text, gives each column its type, and makes the view that has both. */
export async function typeColumns(
  source: PlannedSource,
  raw: string,
  view: string,
  workspace: Workspace,
): Promise<Map<number, TypedColumn>> {
  const columns = new Map<number, TypedColumn>();
  const selected = ["rowid AS id", "*"];
  for (const index of source.needed) {
    const column = certain(source.open.columns[index], "a needed column");
    const typed = await typeColumn(column, index, source.timeZone, raw, workspace);
    columns.set(index, typed.column);
    selected.push(...typed.selected);
  }
  await workspace.run(`CREATE VIEW ${view} AS SELECT ${selected.join(", ")} FROM ${raw}`);
  return columns;
}

async function typeColumn(
  column: SourceColumn,
  index: number,
  zone: string,
  raw: string,
  workspace: Workspace,
): Promise<{ column: TypedColumn; selected: string[] }> {
  const { name } = column;
  const detected = column.kind === "detect";
  const text = (prefix = ""): Operand => ({
    sql: prefix + rawName(index),
    type: "VARCHAR",
    zones: [zone],
    padded: column.kind === "padded",
  });
  const plain = (label: string, operand: TypedColumn["operand"]) => ({
    column: { name, label, operand, fault: () => undefined },
    selected: [],
  });

  const kind = await kindOf(column, text().sql, raw, workspace);
  if (kind === "empty") {
    // A bare null fits whatever an expression does with it.
    const nothing = { sql: "NULL", type: NULL_TYPE, zones: [], detected };
    return plain("empty", (prefix) => ({ ...nothing, spelling: text(prefix).sql }));
  }
  const typed = await readingOf(kind, text(), raw, workspace);
  if (!typed) return plain("text", text);

  const unfit = `${isPresent(text())} AND ${typed.sql} IS NULL`;
  const loss = column.binary && /FLOAT|DOUBLE/.test(typed.type) ? undefined : typed.loss;
  const { faults, losses } = await workspace.counts(raw, {
    faults: `count_if(${unfit})`,
    losses: `count(${loss ?? "NULL"})`,
  });
  // A guess that any value refutes, such as the 31st of February, is withdrawn.
  if (detected && faults > 0) return plain("text", text);

  const zoned = kind === "instant" ? " (or is a time that its zone skips)" : "";
  const reason = `${literal(`${name}: "`)} || left(${text().sql}, 100) || ${literal(`" cannot be read as ${column.type}${zoned}`)}`;
  return {
    selected: [
      `${typed.sql} AS v${index}`,
      ...(faults > 0 ? [`${onlyIf(unfit, reason)} AS e${index}`] : []),
      ...(losses > 0 ? [`${loss} AS l${index}`] : []),
    ],
    column: {
      name,
      label: typed.wide
        ? "number of over 38 digits"
        : (LABELS[typed.type] ?? typed.type.toLowerCase()),
      fault: (prefix) => (faults > 0 ? `${prefix}e${index}` : undefined),
      operand: (prefix) => ({
        sql: `${prefix}v${index}`,
        type: typed.type,
        spelling: kind === "blob" ? undefined : text(prefix).sql,
        loss: losses > 0 ? `${prefix}l${index}` : undefined,
        zones: [zone],
        wide: typed.wide,
        detected,
      }),
    },
  };
}

async function kindOf({ kind }: SourceColumn, text: string, raw: string, workspace: Workspace) {
  if (kind !== "detect" && kind !== "moment") return kind;
  const { forms } = await workspace.counts(raw, { forms: formsOf(text) });
  return kind === "detect" ? kindOfForms(forms) : kindOfMoment(forms);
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
  const integer = whole <= 18 ? "BIGINT" : "HUGEINT";
  const type = scale > 0 ? `DECIMAL(${whole + scale},${scale})` : integer;
  return { sql: `CAST(${number} AS ${type})`, type };
}
