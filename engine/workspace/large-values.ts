import { createHash, randomBytes } from "node:crypto";
import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readFileSync,
  readSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { certain } from "../../app/failure";
import { literal } from "./sql";

/** DuckDB works on 2,048 rows at a time, however large. Past this, such a piece takes too much memory. */
const LARGE_BYTES = 32 * 1024;
/** No character takes more than three bytes. */
export const mayBeLarge = (characters: number) => characters > LARGE_BYTES / 3;

/** A ticket is the workspace's own random mark, the value's size, and its SHA-256, all in ASCII. */
const [MARK, SIZE, HASH] = [32, 10, 64];
export const TICKET_BYTES = MARK + SIZE + HASH;
const HEX = "0x";

/**
 * Keeps large values that are only copied in a file beside the database, where a ticket stands for
 * each. Equal values have equal tickets, so that tickets can be compared in their place.
 */
export class LargeValues {
  private readonly mark: Buffer;
  private readonly path: string;
  private readonly places = new Map<string, number>();
  private handle: number | undefined;
  private end = 0;

  constructor(folder: string) {
    this.path = join(folder, "large-values");
    const markFile = `${this.path}.mark`;
    // The leading letter keeps a ticket from passing for a number.
    const kept = existsSync(this.path) ? readFileSync(markFile) : undefined;
    this.mark = kept ?? Buffer.from(`w${randomBytes(MARK).toString("hex")}`.slice(0, MARK));
    if (kept) this.recover();
  }

  get isEmpty(): boolean {
    return this.places.size === 0;
  }

  /** The body of a macro for the size of the bytes `b`, or of those that it is the ticket of. */
  get sizeSql(): string {
    return `CASE WHEN octet_length(b) = ${TICKET_BYTES} AND b[1:${MARK}] = encode(${literal(String(this.mark))})
      THEN CAST(decode(b[${MARK + 1}:${MARK + SIZE}]) AS BIGINT) ELSE octet_length(b) END`;
  }

  /** Gives a large value's ticket, and any other value as it is. */
  deposit(value: Buffer): Buffer {
    if (value.length <= LARGE_BYTES) return value;
    const size = String(value.length).padStart(SIZE, "0");
    const ticket = `${this.mark}${size}${createHash("sha256").update(value).digest("hex")}`;
    if (!this.places.has(ticket)) {
      this.handle ??= this.create();
      writeFileSync(this.handle, ticket);
      writeFileSync(this.handle, value);
      this.places.set(ticket, this.end + TICKET_BYTES);
      this.end += TICKET_BYTES + value.length;
    }
    return Buffer.from(ticket);
  }

  /** The same for a source's text, in which bytes are `0x` and hex. */
  depositText(text: string, isHex: boolean): string {
    if (!mayBeLarge(text.length)) return text;
    const digits = isHex ? /^ *0[xX]([\da-fA-F]*) *$/.exec(text)?.[1] : text;
    if (digits === undefined || (isHex && digits.length % 2 === 1)) return text;
    const value = Buffer.from(digits, isHex ? "hex" : "utf8");
    if (value.length <= LARGE_BYTES) return text;
    const ticket = this.deposit(value);
    return isHex ? HEX + ticket.toString("hex") : String(ticket);
  }

  /** Gives what a ticket stands for, in the form in which it was deposited, and other bytes as they are. */
  redeem(bytes: Uint8Array): Uint8Array {
    const isHex = bytes.length === HEX.length + 2 * TICKET_BYTES;
    if (this.isEmpty || !(isHex || bytes.length === TICKET_BYTES)) return bytes;
    const text = Buffer.from(bytes).toString("latin1");
    const ticket = isHex ? Buffer.from(text.slice(HEX.length), "hex").toString("latin1") : text;
    const place = this.places.get(ticket);
    if (place === undefined) return bytes;
    const value = this.read(place, sizeIn(ticket));
    return isHex ? Buffer.from(HEX + value.toString("hex")) : value;
  }

  /** Makes all that has been deposited durable. */
  sync(): void {
    if (this.handle !== undefined) fsyncSync(this.handle);
  }

  close(): void {
    if (this.handle !== undefined) closeSync(this.handle);
    this.handle = undefined;
  }

  private create(): number {
    const mark = openSync(`${this.path}.mark`, "w", 0o600);
    writeFileSync(mark, this.mark);
    fsyncSync(mark);
    closeSync(mark);
    return openSync(this.path, "a+", 0o600);
  }

  /** Finds the values of a run that is being resumed, and cuts off one that was half written. */
  private recover(): void {
    this.handle = openSync(this.path, "a+");
    const { size } = fstatSync(this.handle);
    while (this.end + TICKET_BYTES <= size) {
      const ticket = this.read(this.end, TICKET_BYTES).toString("latin1");
      const next = this.end + TICKET_BYTES + sizeIn(ticket);
      if (!ticket.startsWith(String(this.mark)) || !(next <= size)) break;
      this.places.set(ticket, this.end + TICKET_BYTES);
      this.end = next;
    }
    ftruncateSync(this.handle, this.end);
  }

  private read(place: number, size: number): Buffer {
    const bytes = Buffer.allocUnsafe(size);
    const found = readSync(certain(this.handle, "the file of large values"), bytes, 0, size, place);
    if (found !== size) throw new Error("the workspace has lost part of a large value");
    return bytes;
  }
}

const sizeIn = (ticket: string) => Number(ticket.slice(MARK, MARK + SIZE));
