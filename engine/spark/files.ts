import { certain } from "../../app/failure";
import { readBlobAddress } from "../../app/project/azure-address";
import type { Connection, Source } from "../../app/project/schema";
import { named } from "../../app/names";
import type { Described, FileColumn } from "../formats/format";
import { type PlannedSource, columnsOf } from "../plan/plan";
import type { OpenFiles } from "../sources/files/open-files";
import { sideBySide } from "../sources/files/side-by-side";
import { requirePattern } from "./functions";
import { type Python, call, tuple } from "./python";
import { type Refusals, Untranslatable } from "./refusals";

/** The types of Avro and Parquet that Spark reads with every digit. */
const EXACT_TYPES =
  /^(string|enum|boolean|u?int\d*|long|float|double|bytes|binary|date|decimal\(([12]?\d|3[0-8]),\d+\)|timestamp(-millis|-micros|\((millis|micros)(, UTC)?\)))$/;

/** How the job finds and reads the files of a source, all of which must be written alike. */
export async function filesReader(
  planned: PlannedSource,
  source: Source,
  connection: Connection,
  refusals: Refusals,
): Promise<{ reader: Python; format?: string }> {
  const place = `sources.${planned.name}`;
  const open = planned.open as OpenFiles;
  const filled = open.parts.filter(({ size }) => size > 0);
  const all = await sideBySide(filled.length > 0 ? filled : open.parts, async (part) => ({
    path: part.path,
    described: await part.describe(),
  }));
  const files = all.filter(({ described }, index) => described.columns.length > 0 || index === 0);
  const { described } = certain(files[0], "a file");
  const folders = open.folders.map(({ name }) => name);
  const used = columnsOf(planned).map(({ name }) => name);

  const format = refusals.attempt(place, () => {
    const formats = files.map((file) => formatOf(file.described, file.path, source, folders, used));
    const other = formats.findIndex((one) => JSON.stringify(one) !== JSON.stringify(formats[0]));
    if (other < 0) return certain(formats[0], "a format");
    throw new Untranslatable(`${files[other]?.path}, which is not written as ${files[0]?.path} is`);
  });
  for (const { name, habits } of columnsOf(planned) as FileColumn[]) {
    refusals.attempt(place, () => {
      if (habits?.decimal || habits?.amongCommas)
        throw new Untranslatable("numbers with a decimal comma");
      if (habits?.pattern) requirePattern(habits.pattern);
      if (habits?.quoted) throw new Untranslatable(`the quoted column "${name}"`);
    });
  }
  const { container, path } = placeOf(certain(source.path, "the path"), connection);
  if (/\*\*\/.+\//.test(path)) refusals.add(`${place}.path`, "a folder after **");
  if (connection.kind === "azure" && !/^[$\w-]+$/.test(container ?? "")) {
    refusals.add(`${place}.path`, "a path that does not name one container");
  }
  const reader = call("Files", [path, format, open.readAs.replace(/^.*?: /, "")], {
    container,
    folders,
    only: planned.pushdown?.filters.map(({ column, operator, values }) => {
      const numeric = open.folders.some(({ name, kind }) => name === column && kind === "integer");
      return tuple(
        column,
        operator,
        values.map(({ kind, text }) => (numeric || kind === "number" ? BigInt(text) : text)),
      );
    }),
  });
  return { reader, format: described.dialect.format };
}

function placeOf(written: string, connection: Connection): { container?: string; path: string } {
  if (connection.kind !== "azure")
    return { path: connection.kind === "hdfs" ? written.replace(/^\w+:\/\/[^/]*/, "") : written };
  const address = readBlobAddress(written);
  const path = address?.path ?? written;
  const container = connection.container ?? address?.container;
  if (container) return { container, path };
  const [first, ...rest] = path.split("/").filter(Boolean);
  return { container: first, path: `/${rest.join("/")}` };
}

function formatOf(
  { dialect, spaced, columns }: Described,
  path: string,
  source: Source,
  folders: readonly string[],
  used: readonly string[],
): Python {
  const {
    format,
    compression,
    header,
    delimiter,
    encoding,
    quote,
    escape,
    nullText,
    skipLines,
    ...unknown
  } = dialect;
  const refuse = (what: string) => new Untranslatable(`${what}, as in ${path}`);
  const [setting] = Object.keys(unknown);
  if (setting) throw refuse(`the file setting "${setting}"`);
  // Hadoop tells a file's compression by its name.
  if (compression && !(compression === "gzip" && format === "csv" && path.endsWith(".gz"))) {
    throw refuse(`${compression}, other than gzip in CSV files named .gz`);
  }
  if (format === "avro" || format === "parquet") {
    const inexact = columns.find(
      ({ name, type }) => used.includes(name) && !EXACT_TYPES.test(type),
    );
    if (inexact) throw new Untranslatable(`the column "${inexact.name}" of type ${inexact.type}`);
    return call(format === "avro" ? "Avro" : "Parquet", []);
  }
  if (format !== "csv") throw refuse(`the format ${format}`);
  if (quote !== '"' || escape !== "double") throw refuse("quoting other than that of RFC 4180");
  if (encoding !== "utf-8" && encoding !== "windows-1252") throw refuse(`the encoding ${encoding}`);
  const listed = (source.columns ?? [])
    .map(({ name }) => name)
    .filter((name) => named(folders, name, String).length === 0);
  return call(
    "Csv",
    [delimiter ?? ",", header ? listed : columns.map(({ name }) => name), header === true],
    {
      skip_lines: skipLines || undefined,
      spaced,
      stated_null: source.nullText === undefined ? undefined : nullText,
      encoding: encoding === "utf-8" ? undefined : encoding,
    },
  );
}
