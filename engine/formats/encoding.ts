import { TextDecoder } from "node:util";
import { Failure } from "../../app/failure";

/** The first bytes of formats that must not be taken for text. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^50415231(15|00)/, "a Parquet file"],
  [/^4f626a01/, "an Avro file"],
  [/^4f5243(0[0-9a-c]|1)/, "an ORC file"],
  [/^5345510[1-6]/, "a SequenceFile"],
  [/^1f8b/, "compressed with gzip"],
  [/^425a683.314159/, "compressed with bzip2"],
  [/^28b52ffd/, "compressed with zstandard"],
  [/^504b0304/, "a zip archive or a workbook"],
  [/^d0cf11e0/, "an Excel workbook"],
];

export function refuseBinary(head: Buffer): void {
  const start = head.subarray(0, 8).toString("hex");
  const format = SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  if (format) throw new Failure("input", `The file is ${format}. Widerow reads CSV text only.`);
}

export interface Encoding {
  readonly name: string;
  /** Nothing in the file or the project says so: it is only the likeliest. */
  readonly guessed: boolean;
}

export function detectEncoding(head: Buffer, stated: string | undefined): Encoding {
  const start = head.subarray(0, 4).toString("hex");
  if (start === "fffe0000" || start === "0000feff") {
    throw new Failure("input", "The file is in UTF-32.", { hint: "Save it as UTF-8." });
  }
  if (start.startsWith("efbbbf")) return { name: "utf-8", guessed: false };
  if (start.startsWith("fffe")) return { name: "utf-16le", guessed: false };
  if (start.startsWith("feff")) return { name: "utf-16be", guessed: false };
  if (stated) return { name: stated, guessed: false };
  if (/^..00..00$/.test(start)) return { name: "utf-16le", guessed: true };
  if (/^00..00..$/.test(start)) return { name: "utf-16be", guessed: true };
  try {
    decoderFor("utf-8").decode(head, { stream: true });
    return { name: "utf-8", guessed: false };
  } catch {
    // One damaged byte in a UTF-8 file must not turn all its other letters into nonsense.
    const partlyUtf8 = /[^\0-\x7f\ufffd]/.test(head.toString("utf8"));
    return partlyUtf8 ? { name: "utf-8", guessed: false } : { name: "windows-1252", guessed: true };
  }
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new Failure("project", `There is no encoding "${encoding}".`, {
      hint: "Use a name such as utf-8, utf-16le, windows-1252 or shift_jis.",
    });
  }
}

/** Decodes a file piece by piece, and fails at a byte that is not of its encoding. */
export class Decoder {
  private readonly decoder: TextDecoder;
  private lines = 1;

  constructor(private readonly encoding: string) {
    this.decoder = decoderFor(encoding);
  }

  /** Call it without bytes at the end of the file. */
  decode(bytes?: Buffer): string {
    try {
      // Streaming also keeps Node off a short cut that reads windows-1252 as Latin-1.
      const text = this.decoder.decode(bytes, { stream: bytes !== undefined });
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.lines++;
      return text;
    } catch {
      const lenient = new TextDecoder(this.encoding).decode(bytes);
      const before = lenient.slice(0, Math.max(0, lenient.indexOf("\ufffd", 3)));
      const line = this.lines + before.split("\n").length - 1;
      throw new Failure("input", `Line ${line} holds bytes that are not ${this.encoding}.`, {
        hint: 'Mend the line, or give the source an "encoding" such as "windows-1252".',
      });
    }
  }
}
