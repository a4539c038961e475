import { CircleCheck, Lightbulb, OctagonAlert } from "lucide-react";
import { useMemo, useState } from "react";
import { editsOfDesign } from "../../app/edits/queries";
import type { Problem } from "../../app/failure";
import type { SavedQuery } from "../../app/project/query-schema";
import type { DesignRequest } from "../../app/queries/calls";
import { Waiting } from "../parts/empty";
import { Check } from "../parts/fields";
import { ProblemBanner } from "../parts/problem-banner";
import { useAnswer } from "../parts/use-answer";
import { useCatalog } from "../stores/catalog";
import { edit, useProject } from "../stores/project";
import { showTable } from "../stores/view";
import { DesignParts } from "./design-parts";

/** The table that serves a query, or the one that is proposed for it. */
export function Design({ name, query }: { name: string; query: SavedQuery }) {
  const project = useProject();
  const { tables, sources, connections, target } = project;
  const epoch = useCatalog((state) => state.epoch);
  const basis = useMemo(
    () => ({ tables, sources, connections, target, epoch }),
    [tables, sources, connections, target, epoch],
  );
  const [wishes, setWishes] = useState<Pick<DesignRequest, "fresh" | "bucket">>({});
  const { value: design, problem } = useAnswer(
    "designQueries",
    { queries: [{ name, ...query }], ...wishes },
    basis,
  );
  const [designed] = design?.queries ?? [];
  if (problem) return <ProblemBanner problem={problem} />;
  if (!design || !designed) return <Waiting>Reading the sources…</Waiting>;

  const { table, refusal, misfit, notes, bucket } = designed;
  if (refusal || table === undefined) return refusal && <Refusal refusal={refusal} />;
  const isNew = !Object.hasOwn(tables, table);
  const changes = Object.hasOwn(design.tables, table);
  const tied = table === query.table && !changes;
  const take = () => edit(...editsOfDesign(design)) && setWishes({});

  return (
    <>
      <div className={`banner query-verdict ${tied ? "good" : "plain"}`}>
        {tied ? <CircleCheck /> : <Lightbulb />}
        <div role="status">
          {tied ? "Served by " : isNew ? "It needs a new table, " : "It can share the table "}
          <b>{table}</b>.
        </div>
        {!isNew && !tied && (
          <button className="button small" onClick={() => setWishes({ fresh: true })}>
            Give it its own
          </button>
        )}
        {tied ? (
          <button className="button small" onClick={() => showTable(table)}>
            Show in the model
          </button>
        ) : (
          <button className="button small primary" onClick={take}>
            {isNew ? "Add the table" : changes ? "Change the table" : "Use the table"}
          </button>
        )}
      </div>
      <div className="query-design" tabIndex={0} role="region" aria-label="Design">
        {misfit && <p className="banner bad">{misfit}</p>}
        {notes.map((note) => (
          <p className="banner plain" key={note}>
            {note}
          </p>
        ))}
        {bucket && (
          <div className="banner warn">
            <div>{bucket}</div>
            <Check
              label="Add the bucket"
              checked={wishes.bucket}
              onChange={(on) => setWishes({ ...wishes, bucket: on })}
            />
          </div>
        )}
        <DesignParts
          project={{ ...project, tables: { ...tables, ...design.tables } }}
          designed={{ ...designed, table }}
          check={design.checks[table]}
        />
      </div>
    </>
  );
}

function Refusal({ refusal: { message, hint } }: { refusal: Problem }) {
  return (
    <div className="query-design" tabIndex={0} role="region" aria-label="Design">
      <div className="banner bad" role="alert">
        <OctagonAlert />
        <div>
          <strong>{message}</strong>
          {hint && (
            <ul className="ways-out" aria-label="Ways out">
              {hint.split("\n").map((way) => (
                <li key={way}>{way}</li>
              ))}
            </ul>
          )}
        </div>
      </div>
    </div>
  );
}
