import { certain } from "../../app/failure";
import { INSTANT, NULL_TYPE, type Operand } from "../expressions/operand";
import type { FileColumn } from "../formats/format";
import type { PlannedSource } from "../plan/plan";
import { literal, onlyIf, trimmed } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { type Attempt, type RawColumn, attempt, textOperand } from "./attempt";
import { dateSpelling, statedSpelling } from "./spelled-dates";
import { numberSpelling } from "./spelled-numbers";
import type { Doubt, Spelling } from "./spelling";

/** A source's column with the type that its data needs. */
export interface TypedColumn {
  readonly name: string;
  /** The type in words, for the report. */
  readonly label: string;
  /** The column as an operand, where the view's columns carry `prefix`. */
  operand(prefix: string): Operand;
  /** SQL for why a row's value cannot be read, for a column that has such values. */
  fault(prefix: string): string | undefined;
  /** Why it is text, though it looks like dates or numbers. */
  readonly doubt?: Doubt;
}

export function rawName(column: number): string {
  return `c${column}`;
}

const LABELS: Readonly<Record<string, string>> = {
  TIMESTAMP: "time without a zone",
  [INSTANT]: "instant",
  HUGEINT: "integer",
  BIGINT: "integer",
};

/** Looks at all of a source's text, gives each column its type, and makes the view that has both. */
export async function typeColumns(
  source: PlannedSource,
  table: string,
  view: string,
  workspace: Workspace,
): Promise<Map<number, TypedColumn>> {
  const columns = new Map<number, TypedColumn>();
  const selected = ["rowid AS id", "*"];
  const place = `sources.${source.name}`;
  for (const index of source.needed) {
    const column: FileColumn = certain(source.open.columns[index], "a needed column");
    const zone = column.habits?.zone ?? source.timeZone;
    const typed = await typeColumn(
      { column, sql: rawName(index), table, zone, place, workspace },
      index,
    );
    columns.set(index, typed.column);
    selected.push(...typed.selected);
  }
  await workspace.run(
    `CREATE OR REPLACE VIEW ${view} AS SELECT ${selected.join(", ")} FROM ${table}`,
  );
  return columns;
}

async function typeColumn(
  raw: RawColumn,
  index: number,
): Promise<{ column: TypedColumn; selected: string[] }> {
  const { column, zone } = raw;
  const { name, habits } = column;
  const detected = column.kind === "detect" || column.guessed === true;
  const text = (prefix = "") => textOperand(raw, prefix + raw.sql);
  const plain = (label: string, operand: TypedColumn["operand"], doubt?: Doubt) => ({
    column: { name, label, operand, fault: () => undefined, doubt },
    selected: [],
  });

  const usual = await attempt(raw);
  if (usual.kind === "empty") {
    // A bare null fits whatever an expression does with it.
    const nothing = { sql: "NULL", type: NULL_TYPE, zones: [], detected };
    return plain("empty", (prefix) => ({ ...nothing, spelling: text(prefix).sql }));
  }
  const { respell, doubt } = (await spellingOf(raw, usual)) ?? {};
  if (doubt) return plain("text", (prefix) => ({ ...text(prefix), doubt }), doubt);
  const respelled = respell && `${respell(trimmed(raw.sql))} AS n${index}`;
  const { kind, typed, unfit, faults, losses } = respelled
    ? await attempt({ ...raw, table: `(SELECT *, ${respelled} FROM ${raw.table})` }, `n${index}`)
    : usual;
  // A guess that any value refutes, such as the 31st of February, is withdrawn.
  if (!typed || (detected && faults > 0 && !habits?.pattern)) return plain("text", text);

  const zoned = kind === "instant" ? " (or is a time that its zone skips)" : "";
  const expected = `" cannot be read as ${habits?.pattern ?? column.type}${zoned}`;
  const reason = `${literal(`${name}: "`)} || left(${raw.sql}, 100) || ${literal(expected)}`;
  return {
    selected: [
      ...(respelled ? [respelled] : []),
      `${typed.sql} AS v${index}`,
      ...(faults > 0 ? [`${onlyIf(unfit, reason)} AS e${index}`] : []),
      ...(losses > 0 ? [`${typed.loss} AS l${index}`] : []),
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
        plain: typed.plain ? text(prefix).sql : undefined,
        respell,
        loss: losses > 0 ? `${prefix}l${index}` : undefined,
        zones: [zone],
        wide: typed.wide,
        detected,
      }),
    },
  };
}

/** How a file spells a column's dates or numbers, where it is not in the usual way. */
async function spellingOf(raw: RawColumn, usual: Attempt): Promise<Spelling | undefined> {
  const { name, kind, habits } = raw.column;
  if (!habits) return undefined;
  const declared = kind !== "detect";
  const spelled = { ...raw, name, habits, declared, text: trimmed(raw.sql) };
  const dated = /^(date|local|instant)$/.test(usual.kind);
  if (habits.pattern && (dated || !declared)) return statedSpelling(spelled, habits.pattern);

  if (/^(number|integer|float|double)$/.test(usual.kind)) {
    const commas = habits.decimal ? habits.decimal === "," : habits.amongCommas;
    return commas || usual.faults > 0 ? numberSpelling(spelled) : undefined;
  }
  if (declared) return dated && usual.faults > 0 ? dateSpelling(spelled) : undefined;
  if (usual.kind !== "text") return undefined;
  const numbers = !habits.quoted || habits.decimal ? await numberSpelling(spelled) : undefined;
  return numbers ?? dateSpelling(spelled);
}
