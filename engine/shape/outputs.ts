import { type CqlType, isTextType } from "../../app/cql/types";
import { type Operand, asText } from "../expressions/operand";
import { nearSides } from "../plan/columns";
import type { Formula, PlannedTable } from "../plan/plan";

/** Something computed for each target row: a column or, without a type, a value that steers. */
export interface Output {
  readonly formula: Formula;
  readonly type?: CqlType;
}

export function outputsOf({ values, layout, duplicates, ttl, nests }: PlannedTable): Output[] {
  const columns = values.map((formula, index) => ({ formula, type: layout.columns[index]?.type }));
  const steering = [duplicates?.by, ttl?.from, ...nearSides(nests)];
  return [...columns, ...steering.flatMap((formula) => (formula ? [{ formula }] : []))];
}

export function isForFloat({ type }: Output): boolean {
  return type === "float" || type === "double";
}

/** Where the source's own spelling holds more than the workspace's value, that is what is stored. */
export function forTarget(operand: Operand, { type }: Output): Operand {
  const spelled = type && (isTextType(type) || type === "time");
  return spelled && operand.spelling ? asText(operand) : operand;
}
