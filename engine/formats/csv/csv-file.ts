import type { Source } from "../../../app/project/schema";
import { plural } from "../../../app/words";
import type { Sink } from "../../sources/source";
import { Decoder, type Encoding, detectEncoding, refuseBinary } from "../encoding";
import { type Dialect, detectDialect, isBlank } from "./dialect";
import { readHeader } from "./header";
import { type CsvRecord, Tokenizer } from "./tokenizer";

const HEAD_BYTES = 256 * 1024;

export interface CsvFile {
  readonly encoding: string;
  readonly delimiter: string;
  readonly spaced: boolean;
  readonly header: boolean;
  readonly names: readonly string[];
  /** The last line that holds no data. */
  readonly headerEndsAt: number;
  readonly summary: string;
  readonly notices: readonly string[];
}

/** Detects, from the start of a file, whatever the project does not say about it. */
export async function describeCsv(file: AsyncIterable<Buffer>, source: Source): Promise<CsvFile> {
  const pieces: Buffer[] = [];
  const examine = (whole: boolean) => {
    const head = Buffer.concat(pieces);
    refuseBinary(head);
    const encoding = detectEncoding(head, source.encoding);
    const text = new Decoder(encoding.name).decode(head);
    return { encoding, dialect: detectDialect(text, whole, source.delimiter) };
  };

  let wanted = HEAD_BYTES;
  let size = 0;
  for await (const piece of file) {
    pieces.push(piece);
    size += piece.length;
    if (size < wanted) continue;
    const { encoding, dialect } = examine(false);
    if (dialect.records.length > 0) return described(encoding, dialect, source);
    wanted = size * 4;
  }
  const { encoding, dialect } = examine(true);
  return described(encoding, dialect, source);
}

function described(encoding: Encoding, dialect: Dialect, source: Source): CsvFile {
  const header = readHeader(dialect, source);
  const guess = `the text is not UTF-8 and is read as ${encoding.name}. Set "encoding" to say which it is.`;
  return {
    encoding: encoding.name,
    delimiter: dialect.delimiter,
    spaced: dialect.spaced,
    header: header.present,
    names: header.names,
    headerEndsAt: header.endsAt,
    summary: [
      `CSV in ${encoding.name}`,
      `split at ${JSON.stringify(dialect.delimiter + (dialect.spaced ? " " : ""))}`,
      header.present ? "with a header" : "without a header",
    ].join(", "),
    notices: [...(encoding.guessed ? [guess] : []), ...header.notices],
  };
}

/** Gives the sink the `wanted` columns of every record. Blank lines are no records. */
export async function readCsv(
  bytes: AsyncIterable<Buffer>,
  csv: CsvFile,
  wanted: readonly string[],
  file: number,
  sink: Sink,
): Promise<void> {
  const positions = wanted.map((name) => csv.names.indexOf(name));
  const width = csv.names.length;
  const take = (record: CsvRecord) => {
    const { fields, line, text, fault } = record;
    if (line <= csv.headerEndsAt || isBlank(record)) return;
    if (fault || fields.length !== width) {
      const reason = fault ?? `it has ${plural(fields.length, "field")} in place of ${width}`;
      sink.malformed(reason, text, { file, line });
    } else {
      sink.row(
        positions.map((position) => fields[position] ?? null),
        { file, line },
      );
    }
  };
  const tokenizer = new Tokenizer(csv.delimiter, take, csv.spaced);
  const decoder = new Decoder(csv.encoding);
  for await (const piece of bytes) tokenizer.write(decoder.decode(piece));
  tokenizer.write(decoder.decode());
  tokenizer.end();
}
