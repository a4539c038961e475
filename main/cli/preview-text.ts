import type { LaidColumn } from "../../app/cql/layout";
import { isNumberType } from "../../app/cql/types";
import type { PreviewRow } from "../../app/engine-contract";
import { clipped } from "../../app/words";
import { colours, inert } from "./terminal";

const WIDEST_CELL = 40;

export function previewJson(columns: readonly LaidColumn[], rows: readonly PreviewRow[]): string {
  const member = ({ name, collection, index }: LaidColumn, row: PreviewRow) => {
    const cell = row[index] ?? null;
    // A collection's text is JSON already.
    return `${JSON.stringify(name)}:${collection ? String(cell) : JSON.stringify(cell)}`;
  };
  return rows
    .map((row) => `{${columns.map((column) => member(column, row)).join(",")}}`)
    .join("\n");
}

/** Rows in aligned columns, under their names. */
export function previewTable(columns: readonly LaidColumn[], rows: readonly PreviewRow[]): string {
  const laid = columns.map(({ name, type, index }) => {
    const values = rows.map((row) => row[index] ?? null);
    // A number is never cut: a part of it would look like another number.
    const room = isNumberType(type) ? Infinity : WIDEST_CELL;
    const texts = [name, ...values].map((value) => inert(clipped(String(value), room)));
    const width = Math.max(...texts.map((text) => text.length));
    return texts.map((text, line) => {
      const padded = isNumberType(type) ? text.padStart(width) : text.padEnd(width);
      return line === 0
        ? colours.bold(padded)
        : values[line - 1] === null
          ? colours.dim(padded)
          : padded;
    });
  });
  const lines = Array.from({ length: rows.length + 1 }, (_, line) =>
    laid.map((cells) => cells[line]),
  );
  return lines.map((cells) => cells.join("  ").trimEnd()).join("\n");
}
