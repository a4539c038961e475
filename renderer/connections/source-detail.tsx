import { Table2, Trash2 } from "lucide-react";
import { CQL_TYPES, isNumberType } from "../../app/cql/types";
import type { Description } from "../../app/design";
import type { Edit } from "../../app/edits/edit";
import { sourceFor } from "../../app/model/mapping";
import type { Source } from "../../app/project/schema";
import { addTableFrom } from "../model/gestures";
import { Waiting } from "../parts/empty";
import { Check, Select, Text } from "../parts/fields";
import { Grid } from "../parts/grid";
import { ProblemBanner } from "../parts/problem-banner";
import { useDescription } from "../stores/catalog";
import { edit, useProject } from "../stores/project";
import { choose } from "../stores/tree";

const DELIMITERS = [
  [",", "Comma"],
  [";", "Semicolon"],
  ["\t", "Tab"],
  ["|", "Bar"],
  [" ", "Space"],
  ["\x01", "0x01 (Hive)"],
] as const;
const ZONES = Intl.supportedValuesOf("timeZone");

type Change = (settings: Partial<Source>, ...more: Edit[]) => void;

/** A table or file with its first rows. Changing how it is read makes it a source of the project. */
export function SourceDetail({ chosen }: { chosen: Source }) {
  const project = useProject();
  const { name, edits: adding } = sourceFor(project, chosen);
  const source = project.sources[name] ?? chosen;
  const { value: description, problem } = useDescription(source);
  const change: Change = (settings, ...more) => {
    const changed = { ...source, ...settings };
    const moved =
      edit({ kind: "putSource", name, source: changed }, ...more) &&
      (settings.path ?? settings.table);
    if (moved) choose({ id: name, connection: source.connection, source: changed });
  };
  const place = source.path === undefined ? "table" : "path";

  return (
    <>
      <header>
        <div>
          <h2 className="cut">{source[place]}</h2>
          <p className="muted">{description && keysText(description)}</p>
        </div>
        {adding.length === 0 && (
          <button className="button" onClick={() => edit({ kind: "removeSource", name })}>
            <Trash2 /> Remove the source
          </button>
        )}
        <button className="button primary" onClick={() => addTableFrom(source)}>
          <Table2 /> Make a table of it
        </button>
      </header>
      <div className="fields settings">
        <Text
          label="Source name"
          value={name}
          onCommit={(to) => edit(...adding, { kind: "renameSource", name, to })}
        />
        <Text
          label={place === "path" ? "Path, or wildcard" : "Table"}
          value={source[place]}
          onCommit={(text) => change({ [place]: text })}
        />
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
        {place === "path" && (
          <FileSettings source={source} detected={description?.file} change={change} />
        )}
      </div>
      {problem && <ProblemBanner problem={{ ...problem, place: undefined }} />}
      {description?.notices.map((notice) => (
        <p className="banner warn" key={notice}>
          {notice}
        </p>
      ))}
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
  if (file)
    return "What was detected is shown. Correct it here, and name the columns above their values.";
  const foreign = foreignKeys.map(
    ({ columns, table }) => ` ${columns.join(", ")} points at ${table}.`,
  );
  return `${primaryKey ? `Primary key: ${primaryKey.columns.join(", ")}.` : "No primary key."}${foreign.join("")}`;
}

function FileSettings({
  source,
  detected,
  change,
}: {
  source: Source;
  detected: Description["file"];
  change: Change;
}) {
  const delimiter = source.delimiter ?? detected?.delimiter ?? ",";
  const options = DELIMITERS.some(([known]) => known === delimiter)
    ? DELIMITERS
    : [...DELIMITERS, delimiter];
  return (
    <>
      <Select<string>
        label="Delimiter"
        value={delimiter}
        options={options}
        onChange={(chosen) => change({ delimiter: chosen, columns: undefined })}
      />
      <Text
        label="Encoding"
        value={source.encoding}
        placeholder={detected?.encoding}
        onCommit={(encoding) => change({ encoding: encoding || undefined })}
      />
      <Check
        label="Has a header"
        checked={source.header ?? detected?.header}
        onChange={(header) => change({ header, columns: undefined })}
      />
    </>
  );
}

interface ColumnProps {
  readonly name: string;
  readonly source: Source;
  readonly description: Description;
  readonly index: number;
  readonly change: Change;
}

function FileColumn({ name, source, description, index, change }: ColumnProps) {
  const listed = description.columns.map(
    (column) => source.columns?.find((one) => one.name === column.name) ?? { name: column.name },
  );
  const own = listed[index] ?? { name: "" };
  const set = (part: Partial<typeof own>, ...more: Edit[]) =>
    change(
      { header: description.file?.header, columns: listed.with(index, { ...own, ...part }) },
      ...more,
    );
  const detected = own.type ? "Detect" : `${description.columns[index]?.cqlType} (detected)`;
  return (
    <div className="file-column">
      <Text
        bare
        label={`Name of column ${index + 1}`}
        value={own.name}
        onCommit={(to) =>
          set({ name: to }, { kind: "followColumn", source: name, column: own.name, to })
        }
      />
      <Select
        bare
        label={`Type of column ${index + 1}`}
        value={own.type ?? ""}
        options={[["", detected], ...CQL_TYPES]}
        onChange={(type) => set({ type: type || undefined })}
      />
    </div>
  );
}
