import type { Description } from "../../app/design";
import type { Edit } from "../../app/edits/edit";
import type { DecimalMark, FileFormat } from "../../app/project/file-settings";
import type { Source } from "../../app/project/schema";
import { Check, Text } from "../parts/fields";
import { Choice } from "./choice";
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
export const MARKS = [
  [".", "Point: 1,234.5"],
  [",", "Comma: 1.234,5"],
] as const;

export type Change = (settings: Partial<Source>, ...more: Edit[]) => void;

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
