import { isAscii } from "node:buffer";
import { TextDecoder } from "node:util";
import { analyse } from "chardet";
import { Failure } from "../../app/failure";
import type { ByteReader } from "./bytes";
import { MIB } from "./limits";

export interface Encoding {
  readonly name: string;
  /** Nothing in the file or the project says so: it is only the likeliest. */
  readonly guessed: boolean;
  /** All that was seen is ASCII, so later bytes may still tell another encoding. */
  readonly open?: boolean;
}

const WESTERN = "windows-1252";
/** The code pages of other scripts, by the detector's names for them. */
const OTHER_SCRIPTS = /^(Shift_JIS|EUC-JP|EUC-KR|GB18030|Big5|KOI8-R|windows-125[1356])$/;
const FAIR_CONFIDENCE = 30;

export function guessNotice({ name, guessed }: Encoding): string[] {
  const notice = `the text is not UTF-8 and is read as ${name}. Set "encoding" to say which it is.`;
  return guessed ? [notice] : [];
}

/** `whole` says that no bytes follow `head`. */
export function detectEncoding(head: Buffer, whole: boolean, stated?: string): Encoding {
  const start = head.toString("hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff") {
    throw new Failure("input", "The file is in UTF-32.", { hint: "Save it as UTF-8." });
  }
  if (start.startsWith("efbbbf")) return { name: "utf-8", guessed: false };
  if (start.startsWith("fffe")) return { name: "utf-16le", guessed: false };
  if (start.startsWith("feff")) return { name: "utf-16be", guessed: false };
  if (stated) return { name: stated, guessed: false };
  if (/^..00..00$/.test(start)) return { name: "utf-16le", guessed: true };
  if (/^00..00..$/.test(start)) return { name: "utf-16be", guessed: true };
  return isAscii(head) ? { name: "utf-8", guessed: false, open: true } : unmarked(head, whole);
}

function decodes(bytes: Buffer, encoding: string, whole: boolean): boolean {
  try {
    decoderFor(encoding).decode(bytes, { stream: !whole });
    return true;
  } catch {
    return false;
  }
}

function unmarked(bytes: Buffer, whole: boolean): Encoding {
  if (decodes(bytes, "utf-8", whole)) return { name: "utf-8", guessed: false };
  // One damaged byte in a UTF-8 file must not turn all its other letters into nonsense.
  const text = bytes.toString("utf8");
  const sound = text.match(/[^\0-\x7f\ufffd]/g)?.length ?? 0;
  const unsound = text.match(/\ufffd/g)?.length ?? 0;
  const likeliest = sound >= unsound ? undefined : codePage(bytes, whole);
  // Only in the code pages of other scripts do bytes pass for UTF-8 by chance.
  return !likeliest || (sound > 0 && likeliest === WESTERN)
    ? { name: "utf-8", guessed: false }
    : { name: likeliest, guessed: true };
}

/** Western text has an accent here and there, where other scripts have whole words of high bytes. */
function codePage(bytes: Buffer, whole: boolean): string {
  const words = bytes.toString("latin1").match(/[\x80-\xff][@-~\x80-\xff]*/g) ?? [];
  const foreign = words.filter((word) => /^(?:[\x80-\xff]{3}|(?:[\x81-\x9f].){2})/.test(word));
  if (foreign.length * 2 <= words.length) {
    // These are letters in Central Europe, and signs that no Western word has within it.
    const central = /[a-z][\xb3\xb9\xbe\xbf][a-z]/.test(bytes.toString("latin1"));
    return central ? "windows-1250" : WESTERN;
  }
  // The detector does not judge a short text.
  const sample = Buffer.alloc(4096, `${words.join(" ")} `, "latin1");
  const match = analyse(sample).find(
    ({ name, confidence }) =>
      confidence >= FAIR_CONFIDENCE && OTHER_SCRIPTS.test(name) && decodes(bytes, name, whole),
  );
  // Names alone are too unlike prose for it, but show where a code page has its capitals.
  const cyrillic = foreign.every((word) =>
    /^[\xc0-\xff][\xb8\xe0-\xff]+$|^[\xc0-\xdf]+$/.test(word),
  );
  return match?.name.toLowerCase() ?? (cyrillic ? "windows-1251" : WESTERN);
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

  constructor(
    private readonly encoding: string,
    private lines = 1,
  ) {
    this.decoder = decoderFor(encoding);
  }

  /** Call it without bytes at the end of the file. */
  decode(bytes?: Buffer): string {
    try {
      // Streaming also keeps Node off a short cut that reads windows-1252 as Latin-1.
      const text = this.decoder.decode(bytes, { stream: bytes !== undefined });
      this.lines += lineFeedsIn(text);
      return text;
    } catch {
      const lenient = new TextDecoder(this.encoding).decode(bytes);
      const before = lenient.slice(0, Math.max(0, lenient.indexOf("\ufffd", 3)));
      const line = this.lines + lineFeedsIn(before);
      throw new Failure("input", `Line ${line} holds bytes that are not ${this.encoding}.`, {
        hint: 'Mend the line, or give the source an "encoding" such as "windows-1252".',
      });
    }
  }
}

export function lineFeedsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** A file's text in pieces. An open encoding is settled by the first bytes that are not ASCII. */
export async function* textOf(
  bytes: ByteReader,
  encoding: Encoding,
  notice: (text: string) => void,
): AsyncGenerator<string> {
  let decoder = encoding.open ? undefined : new Decoder(encoding.name);
  let line = 1;
  for await (const piece of bytes.rest(MIB)) {
    if (!decoder && isAscii(piece)) {
      const text = piece.toString("latin1");
      line += lineFeedsIn(text);
      yield text;
      continue;
    }
    if (!decoder) {
      const next = await bytes.peek(MIB);
      const settled = unmarked(Buffer.concat([piece, next]), next.length < MIB);
      guessNotice(settled).forEach(notice);
      decoder = new Decoder(settled.name, line);
    }
    yield decoder.decode(piece);
  }
  if (decoder) yield decoder.decode();
}
