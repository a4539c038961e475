import { Failure } from "../../../app/failure";
import type { Source } from "../../../app/project/schema";
import { type ByteReader, withBytes } from "../bytes";
import { Decoder, type Encoding, guessNotice, textOf } from "../encoding";
import { type Described, type Examination, untyped } from "../format";
import { LONGEST_RECORD } from "../limits";
import { split } from "../lines";
import { type Dialect, HIVE, type Layout, detectDialect, splitterOf } from "./dialect";
import { readHeader } from "./header";
import { plainLinesOf } from "./plain-lines";
import { RowTaker, type Table } from "./rows";

export const HEAD_BYTES = 256 * 1024;

/** A comma that cannot be a thousands mark. */
const DECIMAL_COMMA = /^\s*-?[\d.]*\d,(?:\d{1,2}|\d{4,})\s*$/;

/** Detects, from the start of a file, whatever the project does not say about it. */
export async function describeCsv(
  bytes: ByteReader,
  encoding: Encoding,
  examination: Examination,
): Promise<Described> {
  const { source } = examination;
  const dialect = await dialectOf(bytes, encoding, examination);
  const { delimiter, syntax, headerLine, records } = dialect;
  const format = headerLine ? "aligned" : "csv";
  // A name that is cut from the text would keep all of it in memory, for each of many files.
  const { present, names, endsAt, notices } = structuredClone(readHeader(dialect, examination));
  const rows = records.slice(present ? 1 : 0);
  const table: Table = {
    width: names.length,
    endsAt,
    headerText: present && names.length > 1 ? structuredClone(records[0]?.text) : undefined,
    trailing:
      rows.length > 0 &&
      rows.every(({ fields }) => fields.length === names.length + 1 && !fields.at(-1)),
    delimiter,
    footerLines: source.footerLines,
  };
  const amongCommas =
    delimiter !== "," &&
    rows.some(({ fields }) => fields.some((field) => DECIMAL_COMMA.test(field ?? "")));
  const { quote, escape, nullText } = syntax;
  const parts = [
    `CSV in ${encoding.name}`,
    `split at ${JSON.stringify(delimiter + (syntax.spaced ? " " : ""))}`,
    ...(escape === "backslash" ? ["escaped with backslashes"] : []),
    present ? "with a header" : "without a header",
  ];

  return {
    columns: names.map((name) => untyped(name, { amongCommas })),
    dialect: {
      format,
      header: present,
      delimiter,
      encoding: encoding.name,
      quote,
      escape,
      nullText,
      skipLines: present ? endsAt - 1 : Number.isFinite(endsAt) ? endsAt : 0,
    },
    spaced: syntax.spaced,
    summary: format === "csv" ? parts.join(", ") : `aligned columns in ${encoding.name}`,
    notices: [...guessNotice(encoding), ...notices],
    read: readerOf({ delimiter, syntax, headerLine }, table, names, encoding, source),
  };
}

function readerOf(
  layout: Layout,
  table: Table,
  names: readonly string[],
  encoding: Encoding,
  source: Source,
): Described["read"] {
  return async (file, wanted, sink) => {
    const taker = new RowTaker(
      table,
      wanted.map(({ name }) => names.indexOf(name)),
      sink,
    );
    const records = splitterOf(layout, taker.take, taker.shortcut(plainLinesOf(layout, table)));
    await withBytes(file.read(), (all) => split(textOf(all, encoding, sink.notice), records));
    const miscount = taker.end();
    if (miscount && layout.headerLine) {
      throw new Failure("input", `The file ${miscount}.`, {
        hint: "A value may have been wrapped. In SQL*Plus, export with SET MARKUP CSV ON.",
      });
    }
    if (miscount) sink.notice(`a file ${miscount}.`);
    if (records.metNull && source.nullText === undefined && layout.delimiter !== HIVE) {
      const text = layout.syntax.nullText ?? "the word null";
      sink.notice(`${text} is read as null. Set "nullText" to "" if it is text.`);
    }
  };
}

async function dialectOf(
  bytes: ByteReader,
  encoding: Encoding,
  { source }: Examination,
): Promise<Dialect> {
  for (let size = HEAD_BYTES; ; size = Math.min(size * 4, LONGEST_RECORD + HEAD_BYTES)) {
    const held = await bytes.peek(size);
    // Past an ASCII start the encoding is still open, and the delimiters are the same in all.
    const name = encoding.open && size > HEAD_BYTES ? "windows-1252" : encoding.name;
    const text = new Decoder(name).decode(held.subarray(0, size));
    const whole = held.length < size;
    const dialect = detectDialect({ text, whole }, source);
    if (whole || dialect.records.length > 0) return dialect;
    if (size > LONGEST_RECORD)
      throw new Failure("input", "The first 128 MiB hold no whole record.");
  }
}
