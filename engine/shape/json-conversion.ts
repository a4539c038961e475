import type { LaidColumn } from "../../app/cql/layout";
import { type CqlType, isTextType } from "../../app/cql/types";
import { type Operand, firstLoss } from "../expressions/operand";
import { type Reading, isPresent, textOf } from "../expressions/readings";
import { CODECS } from "../values/codecs";
import { OUTCOME, structureSql, typesToRead } from "../workspace/nested-functions";
import { firstOf, literal, onlyIf, tried } from "../workspace/sql";
import { aboutValue, misfitOf, readingFor } from "./conversion";
import { hexOf } from "./elements";
import type { Steps } from "./steps";

/** Converts JSON into the staged cell of a column whose type holds others. A misfit rejects its row. */
export function convertJson(operand: Operand, column: LaidColumn, steps: Steps): Reading {
  const json = steps.attempt(jsonOf(operand));
  const structure = structureSql(column.structure);
  const first = steps.attempt(`wr_convert(${structure}, ${json})`);
  const texts = steps.attempt(`from_json(${first}.unread, '[["VARCHAR"]]')`);
  const lists = typesToRead(column.structure).map((type, index) =>
    outcomesOf(`${texts}[${index + 1}]`, type, column, operand),
  );
  const outcomes = lists.join(` || ${literal(OUTCOME.nextType)} || `) || "''";
  const second = `wr_assemble(${structure}, ${json}, ${outcomes})`;
  const converted = steps.attempt(
    firstOf([{ when: `${first}.unread IS NULL`, then: first }], second),
  );

  const name = literal(column.name);
  const about = aboutValue(operand, column.name);
  steps.exit(`${converted}.fault IS NOT NULL`, "bad-value", `${name} || ${converted}.fault`);
  steps.exit(
    `${isPresent(operand)} AND ${converted} IS NULL`,
    "bad-value",
    `${about} || 'is not JSON'`,
  );
  return {
    sql: steps.define(`${converted}.bytes`),
    loss: firstLoss(operand.loss && `${about} || ${operand.loss}`, `${name} || ${converted}.loss`),
  };
}

/** DuckDB's own lists, structs and maps, which some functions give, are written as JSON first. */
function jsonOf(operand: Operand): string {
  const { sql, type } = operand;
  if (!/\]$|^(STRUCT|MAP)\(/.test(type)) return textOf(operand);
  // As text, a float is not widened to a double, nor does NaN spoil the JSON.
  const listed = /^(FLOAT|DOUBLE)\[\d*\]$/.test(type) ? `CAST(${sql} AS VARCHAR[])` : sql;
  return `CAST(to_json(${listed}) AS VARCHAR)`;
}

/** SQL that reads a list of texts as a column of `type` would, and gives all outcomes in one text. */
function outcomesOf(
  texts: string,
  type: CqlType,
  { role }: LaidColumn,
  { zones }: Operand,
): string {
  const leaf: Operand = { sql: "leaf", type: "VARCHAR", zones };
  const { sql, loss } = readingFor(leaf, { type, role }, { attempt: tried });
  const read = `{
    cell: ${tried(`CAST(${sql} AS ${CODECS[type].storage})`)},
    loss: CAST(${loss ? tried(loss) : "NULL"} AS VARCHAR),
    present: ${isTextType(type) ? "true" : isPresent(leaf)}}`;
  const remark = `coalesce(${onlyIf("one.loss IS NOT NULL", `'${OUTCOME.remark}' || one.loss`)}, '')`;
  const outcome = firstOf(
    [
      { when: "one.cell IS NOT NULL", then: `${hexOf(type, "one.cell")} || ${remark}` },
      { when: "one.present", then: literal(OUTCOME.misfit + OUTCOME.remark + misfitOf(type)) },
    ],
    literal(OUTCOME.blank),
  );
  const all = `list_transform(list_transform(${texts}, lambda leaf: ${read}), lambda one: ${outcome})`;
  return `coalesce(array_to_string(${all}, ${literal(OUTCOME.next)}), '')`;
}
