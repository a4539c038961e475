import { CQL_TYPES } from "../../app/cql/types";
import type { Description } from "../../app/design";
import type { Edit } from "../../app/edits/edit";
import type { DecimalMark } from "../../app/project/file-settings";
import type { Source } from "../../app/project/schema";
import { Select, Text } from "../parts/fields";
import { Choice } from "./choice";
import { type Change, MARKS } from "./file-settings";

interface ColumnProps {
  readonly name: string;
  readonly source: Source;
  readonly description: Description;
  readonly index: number;
  readonly change: Change;
}

type Listed = NonNullable<Source["columns"]>[number];

/** The head of a file's column: its name, its type, and how its dates or numbers are spelled. */
export function FileColumn({ name, source, description, index, change }: ColumnProps) {
  const { columns, file } = description;
  const column = columns[index];
  // Only the columns of delimited text are told by their place, so that they can be renamed.
  const placed = file?.header !== undefined;
  // While the file is read again, the description still has the names from before.
  const listed = columns.map(
    (each, at): Listed =>
      source.columns?.find((one) => one.name === each.name) ??
      (placed && source.columns?.length === columns.length ? source.columns[at] : undefined) ?? {
        name: each.name,
      },
  );
  const own = listed[index];
  if (!column || !own) return null;

  function set(part: Partial<Listed>, ...more: Edit[]) {
    const all = listed.map((one) => (one === own ? { ...one, ...part } : one));
    const said = all.filter(({ type, pattern, decimal }) => type ?? pattern ?? decimal);
    change(placed ? { header: file?.header, columns: all } : { columns: said }, ...more);
  }
  const found = file?.encoding
    ? `${column.structure ? column.type : column.cqlType} (detected)`
    : column.type;
  const was = own.type ?? column.cqlType;
  const dated = column.cqlType === "date" || column.cqlType === "timestamp";
  const marked = own.decimal ?? column.doubt?.setting === "decimal";
  return (
    <div className="file-column">
      {placed && !column.folder ? (
        <Text
          bare
          label={`Name of column ${index + 1}`}
          value={own.name}
          onCommit={(to) =>
            set({ name: to }, { kind: "followColumn", source: name, column: own.name, to })
          }
        />
      ) : (
        <span className="cut" title={own.name}>
          {own.name}
        </span>
      )}
      <Select
        bare
        label={`Type of column ${index + 1}`}
        value={own.type ?? ""}
        options={[["", own.type ? "Detect" : found], ...CQL_TYPES]}
        onChange={(to) =>
          to && was
            ? set({ type: to }, { kind: "followType", source: name, column: own.name, was, to })
            : set({ type: to || undefined })
        }
      />
      {marked ? (
        <Choice<DecimalMark>
          bare
          label={`Decimal mark of column ${index + 1}`}
          options={MARKS}
          stated={own.decimal}
          onChange={(decimal) => set({ decimal })}
        />
      ) : (
        (own.pattern ?? column.doubt ?? (dated && (own.type ?? file?.encoding))) && (
          <Text
            bare
            label={`Pattern of column ${index + 1}`}
            value={own.pattern}
            placeholder="Pattern"
            list="patterns"
            onCommit={(pattern) => set({ pattern: pattern || undefined })}
          />
        )
      )}
    </div>
  );
}

export function Patterns() {
  return (
    <datalist id="patterns">
      {["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%Y%m%d", "%Y%m%d%H%M%S"].map((pattern) => (
        <option key={pattern}>{pattern}</option>
      ))}
    </datalist>
  );
}
