import { isUtf8 } from "node:buffer";
import { formatDate } from "../../values/calendar";
import { formatUuid } from "../../values/uuid";
import { Cursor } from "../bytes";
import { Digits, type Value } from "../json/value";
import {
  type Form,
  NANOS_IN,
  clockText,
  decimalDigits,
  durationText,
  floatDigits,
  hexText,
  leaf,
  momentText,
} from "../leaves";

/** Reads one record after another from a block. */
export class Block extends Cursor {
  /** Why the record at hand is not to be trusted, though the next can be found. */
  flaw: string | undefined;
  depth = 0;
  /** Nulls and empty records take no bytes, so only a count bounds how many there can be. */
  values = 0;
}

export interface AvroType extends Form {
  read(block: Block): Value;
}

const readBytes = (block: Cursor) => block.take(Number(block.zigzag()));

export function readString(block: Block): string {
  const bytes = readBytes(block);
  const text = bytes.toString();
  if (text.includes("\ufffd") && !isUtf8(bytes)) block.flaw ??= "a string in it is not UTF-8";
  return text;
}

const readWhole = (block: Block) => new Digits(String(block.zigzag()));

export const NULL: AvroType = { ...leaf("null", "text"), read: () => null };

export const PRIMITIVES: ReadonlyMap<string, AvroType> = new Map(
  [
    NULL,
    { ...leaf("boolean", "boolean"), read: (block: Block) => block.byte() !== 0 },
    { ...leaf("int", "int"), read: readWhole },
    { ...leaf("long", "bigint"), read: readWhole },
    {
      ...leaf("float", "float"),
      read: (block: Block) => floatDigits(block.take(4).readFloatLE(), "float"),
    },
    {
      ...leaf("double", "double"),
      read: (block: Block) => floatDigits(block.take(8).readDoubleLE(), "double"),
    },
    { ...leaf("bytes", "blob"), read: (block: Block) => hexText(readBytes(block)) },
    { ...leaf("string", "text"), read: readString },
  ].map((type) => [type.type, type]),
);

export interface Annotated {
  readonly type: string;
  readonly logicalType?: unknown;
  readonly precision?: unknown;
  readonly scale?: unknown;
  readonly size?: number;
}

/** Gives nothing for an annotation that is unknown or misplaced, which Avro says to ignore. */
export function logicalType({
  type,
  logicalType: name,
  precision,
  scale = 0,
  size = 0,
}: Annotated): AvroType | undefined {
  if (typeof name !== "string") return undefined;
  const bytes = (block: Block) => (type === "fixed" ? block.take(size) : readBytes(block));
  const [, meaning, unit] =
    /^(time|timestamp|local-timestamp)-(millis|micros|nanos)$/.exec(name) ?? [];
  const nanos = (block: Block) => block.zigzag() * NANOS_IN[unit as keyof typeof NANOS_IN];

  switch (`${meaning ?? name} ${type}`) {
    case "decimal bytes":
    case "decimal fixed":
      return {
        ...leaf(`decimal(${String(precision)},${String(scale)})`, "decimal"),
        read: (block) => decimalDigits(bytes(block), scaleOf(scale)),
      };
    case "big-decimal bytes":
      return {
        ...leaf(name, "decimal"),
        read(block) {
          const inner = new Cursor(readBytes(block));
          return decimalDigits(readBytes(inner), Number(inner.zigzag()));
        },
      };
    case "uuid string":
      return { ...leaf(name, "uuid"), read: readString };
    case "uuid fixed":
      if (size !== 16) return undefined;
      return { ...leaf(name, "uuid"), read: (block) => formatUuid(bytes(block)) };
    case "duration fixed":
      if (size !== 12) return undefined;
      return { ...leaf(name, "duration"), read: (block) => durationText(bytes(block)) };
    case "date int":
      return { ...leaf(name, "date"), read: (block) => formatDate(Number(block.zigzag())) };
    case "time int":
    case "time long":
      return { ...leaf(name, "time"), read: (block) => clockText(nanos(block)) };
    case "timestamp long":
      return { ...leaf(name, "timestamp"), read: (block) => momentText(nanos(block), true) };
    case "local-timestamp long":
      return {
        ...leaf(name, "timestamp", "local"),
        read: (block) => momentText(nanos(block), false),
      };
    default:
      return undefined;
  }
}

/** Some writers give the scale as a string. */
function scaleOf(scale: unknown): number {
  if (Number.isInteger(Number(scale))) return Number(scale);
  throw new RangeError("the scale of a decimal is no whole number");
}
