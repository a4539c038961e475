import { CQL_TYPES } from "../../app/cql/types";
import type { Description } from "../../app/design";
import type { Edit } from "../../app/edits/edit";
import type { DecimalMark, FileFormat } from "../../app/project/file-settings";
import type { Source } from "../../app/project/schema";
import { Check, Select, Text } from "../parts/fields";
import "./file-settings.css";

const FORMATS = [
  ["csv", "Delimited"],
  ["aligned", "Aligned"],
  ["json", "JSON"],
  ["parquet", "Parquet"],
  ["avro", "Avro"],
] as const;
const DELIMITERS = [
  [",", "Comma"],
  [";", "Semicolon"],
  ["\t", "Tab"],
  ["|", "Bar"],
  [" ", "Space"],
  ["\x01", "0x01 (Hive)"],
] as const;
const QUOTES = [
  ['"', "Double"],
  ["'", "Single"],
  ["", "None"],
] as const;
const ESCAPINGS = [
  ["double", 'Doubled: ""'],
  ["backslash", 'Backslash: \\"'],
] as const;
const MARKS = [
  [".", "Point: 1,234.5"],
  [",", "Comma: 1.234,5"],
] as const;
const DETECT = "detect";

export type Change = (settings: Partial<Source>, ...more: Edit[]) => void;

interface ChoiceProps<Value extends string> {
  readonly label: string;
  readonly bare?: boolean;
  readonly options: readonly (readonly [Value, string])[];
  readonly stated: Value | undefined;
  readonly detected?: string;
  onChange(value: Value | undefined): unknown;
}

/** A setting that is detected until one of `options` is chosen. */
function Choice<Value extends string>({
  options,
  stated,
  detected,
  onChange,
  ...rest
}: ChoiceProps<Value>) {
  const found = stated === undefined && options.find(([value]) => value === detected);
  return (
    <Select<Value | typeof DETECT>
      {...rest}
      value={stated ?? DETECT}
      options={[[DETECT, found ? `${found[1]} (detected)` : "Detect"], ...options]}
      onChange={(value) => onChange(value === DETECT ? undefined : value)}
    />
  );
}

interface SettingsProps {
  readonly source: Source;
  readonly detected: Description["file"];
  readonly change: Change;
}

/** How a file is written. While it cannot be read, every setting that may be the cause is shown. */
export function FileSettings({ source, detected, change }: SettingsProps) {
  const format: FileFormat = source.format ?? detected?.format ?? "csv";
  const { delimiter = detected?.delimiter } = source;
  const delimiters: readonly (readonly [string, string])[] =
    delimiter && !DELIMITERS.some(([known]) => known === delimiter)
      ? [...DELIMITERS, [delimiter, delimiter]]
      : DELIMITERS;
  const lines = (setting: "skipLines" | "footerLines", label: string, placeholder = 0) => (
    <Text
      label={label}
      value={source[setting]?.toString()}
      placeholder={String(placeholder)}
      onCommit={(text) => change({ [setting]: text.trim() ? Number(text) : undefined })}
    />
  );
  const text = format !== "parquet" && format !== "avro";

  return (
    <div className="settings file-settings">
      <Choice
        label={detected?.compression ? `Format, under ${detected.compression}` : "Format"}
        options={FORMATS}
        stated={source.format}
        detected={detected?.format}
        onChange={(chosen) => change({ format: chosen })}
      />
      {text && (
        <>
          <Text
            label="Encoding"
            value={source.encoding}
            placeholder={detected?.encoding}
            onCommit={(encoding) => change({ encoding: encoding || undefined })}
          />
          <Choice<DecimalMark>
            label="Decimal mark"
            options={MARKS}
            stated={source.decimal}
            onChange={(decimal) => change({ decimal })}
          />
        </>
      )}
      {format === "csv" && (
        <>
          <Choice
            label="Delimiter"
            options={delimiters}
            stated={source.delimiter}
            detected={detected?.delimiter}
            onChange={(chosen) => change({ delimiter: chosen, columns: undefined })}
          />
          <Choice
            label="Quotes"
            options={QUOTES}
            stated={source.quote}
            detected={detected?.quote}
            onChange={(quote) => change({ quote })}
          />
          <Choice
            label="A quote in a value"
            options={ESCAPINGS}
            stated={source.escape}
            detected={detected?.escape}
            onChange={(escape) => change({ escape })}
          />
          {lines("skipLines", "Lines above", detected?.skipLines)}
        </>
      )}
      {(format === "csv" || format === "aligned") && (
        <>
          {lines("footerLines", "Lines below")}
          <Text
            label="Text for null"
            value={source.nullText ?? detected?.nullText ?? (format === "aligned" ? "null" : "")}
            onCommit={(nullText) => change({ nullText })}
          />
        </>
      )}
      {format === "csv" && (
        <Check
          label="Has a header"
          checked={source.header ?? detected?.header}
          onChange={(header) => change({ header, columns: undefined })}
        />
      )}
    </div>
  );
}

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
