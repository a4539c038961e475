import type { ReactNode } from "react";
import type { PreviewRow } from "../../app/engine-contract";
import { clipped } from "../../app/words";
import { Value } from "./values";
import "./grid.css";

const LONGEST_SHOWN = 400;

export interface GridColumn {
  /** Where its values are in a row. */
  readonly index: number;
  readonly head: ReactNode;
  readonly numeric: boolean;
}

interface Props {
  readonly label: string;
  readonly columns: readonly GridColumn[];
  readonly rows: readonly PreviewRow[];
  /** The positions of the values that rows are banded by. */
  readonly bandBy?: readonly number[];
}

export function Grid({ label, columns, rows, bandBy }: Props) {
  const bands = rows.map((row, line) => JSON.stringify(bandBy?.map((index) => row[index]) ?? line));
  const order = [...new Set(bands)];
  return (
    <div className="grid" tabIndex={0} role="region" aria-label={label}>
      <table>
        <thead>
          <tr>
            {columns.map(({ index, head, numeric }) => (
              <th key={index} className={numeric ? "number" : undefined}>
                {head}
              </th>
            ))}
            <td className="rest" />
          </tr>
        </thead>
        <tbody>
          {rows.map((row, line) => (
            <tr key={line} className={order.indexOf(bands[line] ?? "") % 2 ? "band" : undefined}>
              {columns.map(({ index, numeric }) => {
                const value = row[index] ?? null;
                const shown = typeof value === "string" ? clipped(value, LONGEST_SHOWN) : value;
                return (
                  <td
                    key={index}
                    className={numeric ? "number" : undefined}
                    title={String(shown).length > 50 ? String(shown) : undefined}
                  >
                    <Value value={shown} />
                  </td>
                );
              })}
              <td className="rest" />
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
