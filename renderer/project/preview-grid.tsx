import type { LaidColumn, Layout } from "../../app/cql/layout";
import { isNumberType } from "../../app/cql/types";
import type { PreviewRow } from "../../app/engine-contract";
import { clipped, figure, plural } from "../../app/words";
import { Value } from "../parts/values";
import "./preview-grid.css";

const LONGEST_SHOWN = 300;

/** Chebotko's marks. */
function markOf({ role, descending }: LaidColumn): { mark: string; meaning: string } | undefined {
  if (role === "partition") return { mark: "K", meaning: "Partition key" };
  if (role === "static") return { mark: "S", meaning: "Static" };
  if (role === "regular") return undefined;
  return {
    mark: descending ? "C↓" : "C↑",
    meaning: `Clustering, ${descending ? "descending" : "ascending"}`,
  };
}

export function PreviewGrid({
  layout,
  rows,
  total,
}: {
  layout: Layout;
  rows: readonly PreviewRow[];
  total: number;
}) {
  if (rows.length === 0) {
    return (
      <div className="empty">
        <strong>No rows would be stored</strong>
        The sum above says where they went.
      </div>
    );
  }
  const columns = [...layout.key, ...layout.cells];
  const partitions = rows.map((row) =>
    JSON.stringify(layout.partition.map(({ index }) => row[index])),
  );
  const order = [...new Set(partitions)];
  const align = ({ type }: LaidColumn) => (isNumberType(type) ? "number" : undefined);

  return (
    <>
      <div className="grid" tabIndex={0} role="region" aria-label="Rows">
        <table>
          <thead>
            <tr>
              {columns.map((column) => {
                const role = markOf(column);
                return (
                  <th key={column.name} className={align(column)}>
                    {role && <abbr title={role.meaning}>{role.mark}</abbr>}
                    {column.name}
                    <small>{column.type}</small>
                  </th>
                );
              })}
              <td className="rest" />
            </tr>
          </thead>
          <tbody>
            {rows.map((row, line) => (
              <tr
                key={line}
                className={order.indexOf(partitions[line] ?? "") % 2 ? "band" : undefined}
              >
                {columns.map((column) => {
                  const value = row[column.index] ?? null;
                  return (
                    <td key={column.name} className={align(column)}>
                      <Value
                        value={typeof value === "string" ? clipped(value, LONGEST_SHOWN) : value}
                      />
                    </td>
                  );
                })}
                <td className="rest" />
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <p className="grid-note">
        {rows.length < total ? `The first ${figure(rows.length)} of` : "All"} {plural(total, "row")}
        , in key order and banded by partition
      </p>
    </>
  );
}
