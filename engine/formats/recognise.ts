import { Failure } from "../../app/failure";
import type { FileFormat } from "../../app/project/file-settings";
import { describeAvro } from "./avro/avro-file";
import { type ByteReader, withBytes } from "./bytes";
import { compressionOf, unpacked } from "./compression/unpack";
import { HEAD_BYTES, describeCsv } from "./csv/csv-file";
import { Decoder, detectEncoding } from "./encoding";
import type { DataFile, Described, Examination } from "./format";
import { describeJson, startsAsJson } from "./json/json-file";
import type { ParquetDecoder } from "./parquet/decoder";
import { describeParquet } from "./parquet/parquet-file";

const EXPORT = "Export it as Parquet, Avro, JSON or delimited text.";
const UNPACK = "Unpack it first. Widerow unpacks gzip, bzip2 and zstandard.";
const SAVE = 'Save the sheet as "CSV UTF-8".';

/** The first bytes of files that must not be taken for text. */
const REFUSED: readonly (readonly [RegExp, string, string])[] = [
  [/^4f5243(0[0-9a-c]|1)/, "an ORC file", EXPORT],
  [/^5345510[1-6]/, "a SequenceFile", EXPORT],
  [/^52434601/, "an RCFile", EXPORT],
  [/^50415245.{6}00/, "an encrypted Parquet file", "Export it unencrypted."],
  [/^4152524f573100/, "an Arrow file", EXPORT],
  [/^53514c69746520666f726d6174203300/, "an SQLite database", EXPORT],
  [/^3c3f786d6c20|^efbbbf3c3f786d6c20/, "XML", EXPORT],
  [/^255044462d/, "a PDF document", EXPORT],
  [/^fd377a585a00/, "compressed with xz", UNPACK],
  [/^04224d18/, "compressed with LZ4", UNPACK],
  [/^894c5a4f/, "compressed with LZO", UNPACK],
  [/^ff060000734e61|^82534e41505059/, "compressed with Snappy", UNPACK],
  [/^377abcaf/, "a 7-Zip archive", UNPACK],
  [/^.{514}7573746172(00|2020)/, "a tar archive", UNPACK],
  [/^504b0304/, "a zip archive or a workbook", `Unpack an archive. ${SAVE}`],
  [/^d0cf11e0/, "an Excel workbook", SAVE],
];

/** Tells a file's format from its content, and examines it as that. */
export function describeFile(
  file: DataFile,
  examination: Examination,
  parquet: ParquetDecoder,
): Promise<Described> {
  return withBytes(file.read(), async (bytes) => {
    const compression = compressionOf(await bytes.peek(8));
    if (!compression)
      return describeContent(bytes, examination, () => describeParquet(file, parquet));

    const inner = await withBytes(unpacked(compression, bytes.rest()), (content) =>
      describeContent(content, examination, () => {
        const message = `The file is Parquet compressed with ${compression}.`;
        throw new Failure("input", message, { hint: "Unpack it: Parquet is compressed within." });
      }),
    );
    return {
      ...inner,
      dialect: { ...inner.dialect, compression },
      summary: `${inner.summary}, compressed with ${compression}`,
      read: (packed, wanted, sink) =>
        inner.read({ ...packed, read: () => unpacked(compression, packed.read()) }, wanted, sink),
    };
  });
}

async function describeContent(
  bytes: ByteReader,
  examination: Examination,
  asParquet: () => Promise<Described>,
): Promise<Described> {
  const { format, encoding: stated, delimiter, header } = examination.source;
  const start = (await bytes.peek(512)).toString("hex", 0, 512);
  const [, name, hint] = REFUSED.find(([signature]) => signature.test(start)) ?? [];
  if (name)
    throw new Failure("input", `The file is ${name}, which Widerow does not read.`, { hint });

  const binary = /^50415231(15|00)/.test(start)
    ? "parquet"
    : /^4f626a01/.test(start)
      ? "avro"
      : undefined;
  if (start !== "") refuseOther(format, binary);
  if (binary) return binary === "avro" ? describeAvro(bytes) : asParquet();

  const held = await bytes.peek(HEAD_BYTES);
  const head = held.subarray(0, HEAD_BYTES);
  refuseBytes(head, stated);
  const encoding = detectEncoding(head, held.length < HEAD_BYTES, stated);
  const text = new Decoder(encoding.name).decode(head);
  const delimited = delimiter !== undefined || header !== undefined;
  const json = format ? format === "json" : !delimited && startsAsJson(text);
  return json
    ? describeJson(bytes, text, encoding, examination)
    : describeCsv(bytes, encoding, examination);
}

function refuseOther(stated: FileFormat | undefined, found: "parquet" | "avro" | undefined): void {
  if (!stated || stated === found || (!found && stated !== "parquet" && stated !== "avro")) return;
  const message = `The source's "format" is ${stated}, and the file is ${found ?? "not"}.`;
  throw new Failure("input", message, { hint: 'Leave "format" out, and it is detected.' });
}

/** Text has few control characters, but for Hive's delimiters and the zeros of UTF-16. */
function refuseBytes(head: Buffer, encoding: string | undefined): void {
  const start = head.subarray(0, 4096);
  const strange = start.filter((byte) => (byte > 3 && byte < 9) || (byte > 13 && byte < 26));
  const wide = /^(fffe|feff|..00..00|00..00..)/.test(head.toString("hex", 0, 4));
  if (encoding || wide || strange.length < Math.max(4, start.length / 50)) return;
  throw new Failure("input", "The file is not text, Parquet or Avro.", {
    hint: `If it is compressed: ${UNPACK}`,
  });
}
