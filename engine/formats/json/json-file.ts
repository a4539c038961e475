import { Failure } from "../../../app/failure";
import { named } from "../../../app/names";
import { clipped, figure } from "../../../app/words";
import { type ByteReader, withBytes } from "../bytes";
import { type Encoding, guessNotice, textOf } from "../encoding";
import { type Described, type Examination, type FileColumn, untyped } from "../format";
import { MOST_COLUMNS } from "../limits";
import { split } from "../lines";
import { JsonFault, JsonParser } from "./parser";
import { ASIDE, type JsonSink, JsonStream, jsonLines } from "./records";
import { Survey } from "./survey";
import { cellText } from "./value";

const LEAD = new RegExp(String.raw`^(?:\s|${ASIDE.source})*`);
const MOST_LATE_FIELDS = 10;

/** A first field that holds JSON does not make delimited text JSON. */
export function startsAsJson(head: string): boolean {
  const text = head.replace(LEAD, "");
  if (!/^(?:\{\s*["}]|\[\s*[{\]])/.test(text)) return false;
  const parser = new JsonParser(text);
  if (parser.parse() instanceof JsonFault) return true;
  return /^[ \t]*,?[ \t]*(?:[\r\n{[]|$)/.test(text.slice(parser.at, parser.at + 100));
}

/** Whether one of the first lines is an object, and all of them start one. */
function isInLines(head: string): boolean {
  const lines = head.replace(LEAD, "").split(/[\r\n]+/, 3);
  const whole = (line: string) =>
    line.startsWith("{") && new JsonParser(line).parse() instanceof Map;
  // A first line without an end is a long record, or many with nothing between them.
  if (lines.length === 1) return false;
  return whole(lines[0] ?? "") || (/^\{\s*"/.test(lines[0] ?? "") && whole(lines[1] ?? ""));
}

/** Finds the columns of a file of JSON objects, from as much of it as may be searched. */
export async function describeJson(
  bytes: ByteReader,
  head: string,
  encoding: Encoding,
  { searched, source }: Examination,
): Promise<Described> {
  const inLines = isInLines(head);
  const splitter = (sink: JsonSink) => (inLines ? jsonLines(sink) : new JsonStream(sink));
  const surveys = new Map<string, Survey>();
  const surveyor = splitter({
    record(fields) {
      for (const [name, value] of fields) {
        const survey = surveys.get(name) ?? new Survey();
        surveys.set(name, survey);
        survey.add(value);
      }
      if (surveys.size <= MOST_COLUMNS) return;
      throw new Failure("input", `The records have over ${figure(MOST_COLUMNS)} different fields.`);
    },
    malformed() {},
  });
  let [seen, whole] = [0, true];
  for await (const text of textOf(bytes, encoding, () => {})) {
    surveyor.write(text);
    seen += text.length;
    whole = seen < searched || surveys.size === 0;
    if (!whole) break;
  }
  if (whole) surveyor.end();

  const listed = source.columns?.map(({ name }) => name) ?? [];
  // A listed column may be one that first appears past what was searched.
  const unseen = whole
    ? []
    : listed.filter((name) => named([...surveys.keys()], name, String).length === 0);
  // A name that is cut from the text would keep all of it in memory, for each of many files.
  const columns = structuredClone([
    ...Array.from(surveys, columnOf),
    ...unseen.map((name) => untyped(name)),
  ]);
  surveys.clear();
  const known = new Set(columns.map(({ name }) => name));
  return {
    columns,
    dialect: { format: "json", encoding: encoding.name },
    inLines,
    summary: `${inLines ? "JSON lines" : "JSON"} in ${encoding.name}`,
    notices: guessNotice(encoding),
    read(file, wanted, sink) {
      const late = new Set<string>();
      const records = splitter({
        malformed: sink.malformed,
        record(fields, line) {
          for (const name of whole ? [] : fields.keys()) {
            if (known.has(name) || late.has(name) || late.size === MOST_LATE_FIELDS) continue;
            late.add(name);
            sink.notice(
              `the field "${clipped(name, 100)}" appears late in a file. List it in "columns" to use it.`,
            );
          }
          sink.row(
            wanted.map(({ name, kind }) => cellText(fields.get(name), kind === "json")),
            line,
          );
        },
      });
      return withBytes(file.read(), (all) => split(textOf(all, encoding, sink.notice), records));
    },
  };
}

function columnOf([name, survey]: [string, Survey]): FileColumn {
  if (!survey.nested) return untyped(name, { quoted: survey.quoted && !survey.bare });
  const { structure } = survey;
  if (structure.kind === "scalar") return { name, type: "JSON", kind: "json" };
  return { name, type: structure.kind === "list" ? "array" : "object", kind: "json", structure };
}
