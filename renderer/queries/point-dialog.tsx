import { useState } from "react";
import {
  GIVEN,
  type Given,
  type Pointable,
  type Pointed,
  pointablesOf,
  pointedSql,
} from "../../app/queries/pointing";
import { nextQueryName } from "../../app/queries/script";
import { Dialog } from "../parts/dialog";
import { Waiting } from "../parts/empty";
import { Input, Select } from "../parts/fields";
import { ProblemBanner } from "../parts/problem-banner";
import { useSources } from "../stores/catalog";
import { commit, useProject, useProjectStore } from "../stores/project";
import { openQuery } from "./selection";

const NOTHING: Pointed = { find: [], given: [], order: [] };
const WAYS_GIVEN = [["", "–"] as const, ...(Object.entries(GIVEN) as [Given, string][])];
const DIRECTIONS = [
  ["", "–"],
  ["asc", "ascending"],
  ["desc", "descending"],
] as const;

export function PointDialog() {
  const project = useProject();
  const connected = useProjectStore((state) => state.connected);
  const { descriptions, problems } = useSources();
  const [source, setSource] = useState(Object.keys(project.sources)[0] ?? "");
  const [pointed, setPointed] = useState(NOTHING);
  const columns = pointablesOf(project, source, descriptions);
  const problem = problems.get(source);
  const sql = pointedSql(source, pointed);

  function add() {
    const name = nextQueryName(Object.keys(project.queries ?? {}));
    commit([{ kind: "putQuery", name, query: { sql } }]);
    openQuery(name);
  }

  return (
    <Dialog
      wide
      title="Point at columns"
      about="Find these columns, given those, in this order. The order goes by the column chosen first."
      action={{ label: "Add the query", act: add, disabled: columns.length === 0 }}
    >
      <div className="pointing-head">
        <Select
          label="Rows of"
          value={source}
          options={Object.keys(project.sources)}
          onChange={(other) => {
            setSource(other);
            setPointed(NOTHING);
          }}
        />
        <Input
          label="At most"
          inputMode="numeric"
          placeholder="all rows"
          value={pointed.limit ?? ""}
          onChange={(text) => setPointed({ ...pointed, limit: text.replace(/\D/g, "") })}
        />
      </div>
      {problem ? (
        <ProblemBanner problem={problem} />
      ) : !connected ? (
        <p className="banner plain">Connect first, to see the sources' columns.</p>
      ) : columns.length === 0 ? (
        <Waiting>Reading the source…</Waiting>
      ) : (
        <div className="pointing">
          <table>
            <thead>
              <tr>
                {["Column", "Find", "Given", "Order"].map((title) => (
                  <th key={title}>{title}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {columns.map((column) => (
                <ColumnRow
                  key={column.value}
                  column={column}
                  pointed={pointed}
                  onChange={setPointed}
                />
              ))}
            </tbody>
          </table>
        </div>
      )}
      <pre className="pointed-sql" tabIndex={0} role="region" aria-label="The SQL">
        {sql}
      </pre>
    </Dialog>
  );
}

function ColumnRow({
  column,
  pointed,
  onChange,
}: {
  column: Pointable;
  pointed: Pointed;
  onChange(pointed: Pointed): void;
}) {
  const { find, given, order } = pointed;
  const { value } = column;
  const isOwn = (part: { column: Pointable }) => part.column.value === value;
  /** A change of its form leaves a column in its place. */
  const put = <Part extends { column: Pointable }>(parts: readonly Part[], part: Part | "") =>
    part && !parts.some(isOwn)
      ? [...parts, part]
      : parts.flatMap((one) => (isOwn(one) ? part || [] : [one]));
  const sorted = order.find(isOwn);
  return (
    <tr>
      <th scope="row">
        <code>{value}</code>
      </th>
      <td>
        <input
          type="checkbox"
          aria-label={`Find ${value}`}
          checked={find.some((one) => one.value === value)}
          onChange={({ target }) =>
            onChange({
              ...pointed,
              find: target.checked ? [...find, column] : find.filter((one) => one.value !== value),
            })
          }
        />
      </td>
      <td>
        <Select
          bare
          label={`Given ${value}`}
          value={given.find(isOwn)?.how ?? ""}
          options={WAYS_GIVEN}
          onChange={(how) => onChange({ ...pointed, given: put(given, how && { column, how }) })}
        />
      </td>
      <td>
        <Select
          bare
          label={`Order by ${value}`}
          value={!sorted ? "" : sorted.descending ? "desc" : "asc"}
          options={DIRECTIONS}
          onChange={(way) =>
            onChange({
              ...pointed,
              order: put(order, way && { column, descending: way === "desc" }),
            })
          }
        />
      </td>
    </tr>
  );
}
