import { Table2, Trash2, Workflow } from "lucide-react";
import { useState } from "react";
import { isNumberType } from "../../app/cql/types";
import type { Description } from "../../app/design";
import { sourceFor } from "../../app/model/mapping";
import type { Source } from "../../app/project/schema";
import { addTableFrom } from "../model/gestures";
import { Waiting } from "../parts/empty";
import { Text } from "../parts/fields";
import { Grid } from "../parts/grid";
import { ProblemBanner, unplaced } from "../parts/problem-banner";
import { type Known, useDescription } from "../stores/catalog";
import { edit, useProject } from "../stores/project";
import { choose } from "../stores/tree";
import { show } from "../stores/view";
import { DatabaseSettings } from "./database-settings";
import { FileColumn, Patterns } from "./file-column";
import { type Change, FileSettings } from "./file-settings";

const ZONES = Intl.supportedValuesOf("timeZone");

/**
 * Once a file's columns are listed, its last description stands in while it is read again or cannot
 * be. So the fields above its columns keep the focus, and a mistake in one can be mended there.
 */
function useSteadyDescription(source: Source): Known<Description> {
  const { value, problem } = useDescription(source);
  const [last, setLast] = useState<{ file: string; value: Description }>();
  const file = JSON.stringify([source.connection, source.path]);
  if (value && value !== last?.value) setLast({ file, value });
  return {
    problem,
    value: value ?? (source.columns && last?.file === file ? last.value : undefined),
  };
}

/** A table or file with its first rows. Changing how it is read makes it a source of the project. */
export function SourceDetail({ chosen }: { chosen: Source }) {
  const project = useProject();
  const { name, edits: adding } = sourceFor(project, chosen);
  const source = project.sources[name] ?? chosen;
  const { value: description, problem } = useSteadyDescription(source);
  const change: Change = (settings, ...more) => {
    const changed = { ...source, ...settings };
    const moved =
      edit({ kind: "putSource", name, source: changed }, ...more) &&
      (settings.path ?? settings.table ?? settings.query);
    if (moved) choose({ id: name, connection: source.connection, source: changed });
  };
  const place = source.path === undefined ? "table" : "path";
  const hasTable = Object.values(project.tables).some((table) => table.from === name);
  const { columns = [], notices = [] } = description ?? {};
  const remarks = [...columns.flatMap(({ doubt }) => doubt?.message ?? []), ...notices];

  return (
    <>
      <header>
        <div>
          <h2 className="cut">{source[place] ?? name}</h2>
          <p className="muted">{description && keysText(description)}</p>
        </div>
        {adding.length === 0 && (
          <button className="button" onClick={() => edit({ kind: "removeSource", name })}>
            <Trash2 /> Remove the source
          </button>
        )}
        <button
          className={hasTable ? "button" : "button primary"}
          onClick={() => addTableFrom(source)}
        >
          <Table2 /> Make a table of it
        </button>
        {hasTable && (
          <button className="button primary" onClick={() => show("model")}>
            <Workflow /> Back to the model
          </button>
        )}
      </header>
      <div className="fields settings">
        <Text
          label="Source name"
          value={name}
          onCommit={(to) => edit(...adding, { kind: "renameSource", name, to })}
        />
        {source.query === undefined && (
          <Text
            label={place === "path" ? "Path, or wildcard" : "Table"}
            value={source[place]}
            onCommit={(text) => change({ [place]: text })}
          />
        )}
        <Text
          label="Zone of its times"
          list="zones"
          value={source.timeZone}
          onCommit={(timeZone) => change({ timeZone })}
        />
        <datalist id="zones">
          {ZONES.map((zone) => (
            <option key={zone}>{zone}</option>
          ))}
        </datalist>
        <Patterns />
      </div>
      {place === "path" && (
        <FileSettings source={source} detected={description?.file} change={change} />
      )}
      <DatabaseSettings source={source} description={description} change={change} />
      {problem && <ProblemBanner problem={unplaced(problem)} />}
      {remarks.length > 0 && (
        <div className="remarks" role="region" aria-label="Notices" tabIndex={0}>
          {remarks.map((remark) => (
            <p className="banner warn" key={remark}>
              {remark}
            </p>
          ))}
        </div>
      )}
      {!description && !problem && <Waiting>Reading the first rows…</Waiting>}
      {description && (
        <Grid
          label="First rows"
          rows={description.rows}
          columns={description.columns.map((column, index) => ({
            index,
            numeric:
              !description.file && column.cqlType !== undefined && isNumberType(column.cqlType),
            head: description.file ? (
              <FileColumn {...{ name, source, description, index, change }} />
            ) : (
              <>
                {column.name}
                <small>{column.type}</small>
              </>
            ),
          }))}
        />
      )}
    </>
  );
}

function keysText({ primaryKey, foreignKeys = [], file }: Description): string {
  if (file) return "What was detected is shown. Correct it here, or above the values of a column.";
  const foreign = foreignKeys.map(
    ({ columns, table }) => ` ${columns.join(", ")} points at ${table}.`,
  );
  return `${primaryKey ? `Primary key: ${primaryKey.columns.join(", ")}.` : "No primary key."}${foreign.join("")}`;
}
