import { Failure } from "../../../app/failure";
import { Lines, type Splitter } from "../lines";
import { isBlank, isChatter } from "./remarks";
import type { CsvRecord } from "./tokenizer";

/** Tables as SQL*Plus, cqlsh and their like print them: in columns, under a ruled header. */

const SEARCHED_LINES = 200;

interface Ruler {
  /** Where each column starts and ends. */
  readonly spans: readonly (readonly [number, number])[];
  readonly boxed: boolean;
}

function rulerOf(text: string): Ruler | undefined {
  if (!/^[-+|,; \t]+$/.test(text) || !text.includes("--")) return undefined;
  const runs = [...untabbed(text).join("").matchAll(/-+/g)];
  return {
    spans: runs.map(({ index, 0: run }) => [index, index + run.length]),
    boxed: /^[+|]/.test(text),
  };
}

/** One character for each place. SQL*Plus writes runs of spaces as tabs. */
function untabbed(text: string): string[] {
  const places: string[] = [];
  for (const character of text) {
    if (character !== "\t") places.push(character);
    else
      do places.push(" ");
      while (places.length % 8 > 0);
  }
  return places;
}

function gapsOf(places: readonly string[], { spans }: Ruler): string[] {
  return spans
    .slice(1)
    .map(([start], index) => places.slice(spans[index]?.[1], start).join("").trim());
}

/** What stands between the names of a header, or nothing if the line does not fit the ruler. */
function separatorOf(header: string, ruler: Ruler): string | undefined {
  const [first = "", ...others] = gapsOf(untabbed(header), ruler);
  return /^[|,;]?$/.test(first) && others.every((gap) => gap === first) ? first : undefined;
}

function cellsOf(text: string, ruler: Ruler, separator: string): string[] | undefined {
  const open = ruler.boxed ? text.replace(/^\|/, " ").replace(/\| *$/, "") : text;
  const places = untabbed(open);
  if (gapsOf(places, ruler).every((gap) => gap === separator)) {
    const last = ruler.spans.length - 1;
    return ruler.spans.map(([start, end], index) =>
      places
        .slice(index === 0 ? 0 : start, index === last ? undefined : end)
        .join("")
        .trim(),
    );
  }
  // Wide letters push a line out of place, and some tools do not pad.
  const cells = separator ? open.split(separator).map((cell) => cell.trim()) : [];
  return cells.length === ruler.spans.length ? cells : undefined;
}

/** The number of the line that holds a ruled header, if the text has one. */
export function findRuledHeader(head: string, stated: boolean): number | undefined {
  const lines = head.split(/\r\n?|\n/, SEARCHED_LINES).map((text) => ({ text }));
  const index = lines.findIndex((header, at) => {
    const ruler = rulerOf(lines[at + 1]?.text ?? "");
    if (!ruler || isBlank(header) || separatorOf(header.text, ruler) === undefined) return false;
    const above = lines[at - 1];
    const apart = !above || isBlank(above) || isChatter(above) || rulerOf(above.text);
    // One run of dashes may only underline a title.
    return stated || (apart && (ruler.spans.length > 1 || lines.some(isChatter)));
  });
  return index < 0 ? undefined : index + 1;
}

/** Emits the header on `headerLine`, and then the other lines without the header of each page. */
export class AlignedSplitter implements Splitter {
  private readonly lines = new Lines((text, line) => this.take(text, line));
  /** A line is held until the next shows whether it is a header. */
  private held: { text: string; line: number } | undefined;
  private layout: { ruler: Ruler; separator: string; names: string } | undefined;
  metNull = false;

  constructor(
    private readonly headerLine: number,
    private readonly emit: (record: CsvRecord) => void,
    private readonly nullText?: string,
  ) {}

  write(text: string): void {
    this.lines.write(text);
  }

  end(): void {
    this.lines.end();
    this.release();
  }

  private take(text: string, line: number): void {
    if (line < this.headerLine) return;
    const ruler = rulerOf(text);
    if (ruler && this.takeHeader(ruler)) return;
    this.release();
    if (!ruler?.boxed) this.held = { text, line };
  }

  private takeHeader(ruler: Ruler): boolean {
    const { text = "", line = 0 } = this.held ?? {};
    const separator = separatorOf(text, ruler) ?? "";
    const fields = cellsOf(text, ruler, separator) ?? [];
    const names = fields.join("\n");
    if (this.layout && names !== this.layout.names) {
      if (ruler.boxed) return false;
      throw new Failure("input", `Line ${line} is the header of other columns.`, {
        hint: "Export one result to a file. In SQL*Plus, SET LINESIZE 32767 keeps lines whole.",
      });
    }
    if (!this.layout) this.emit({ fields, line, text });
    [this.layout, this.held] = [{ ruler, separator, names }, undefined];
    return true;
  }

  private release(): void {
    const { held, layout } = this;
    this.held = undefined;
    if (!held || !layout) return;
    const cells = isChatter(held) ? undefined : cellsOf(held.text, layout.ruler, layout.separator);
    // SQL*Plus leaves a null blank, and the tools that draw lines between columns spell it out.
    const nulls =
      this.nullText === undefined && layout.separator === "|" ? ["null", "NULL"] : [this.nullText];
    const fields = (cells ?? []).map((cell) => {
      const spelled = cell !== "" && nulls.includes(cell);
      this.metNull ||= spelled;
      return spelled ? null : cell || null;
    });
    const fault = cells ? undefined : "its values do not stand under the header's";
    this.emit({ ...held, fields, fault });
  }
}
