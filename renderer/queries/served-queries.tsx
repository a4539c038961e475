import { useProject } from "../stores/project";
import { openQuery } from "./selection";
import "./queries.css";

/** "Serves Q2", for the inspector of a table. It shows nothing for a table without queries. */
export function ServedQueries({ table }: { table: string }) {
  const served = Object.entries(useProject().queries ?? {}).filter(
    ([, query]) => query.table === table,
  );
  if (served.length === 0) return null;
  return (
    <p className="served">
      <span className="muted">Serves</span>
      {served.map(([name, { sql }]) => (
        <button key={name} className="cut" title={sql} onClick={() => openQuery(name)}>
          {name}
        </button>
      ))}
    </p>
  );
}
