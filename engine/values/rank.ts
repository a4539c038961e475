import type { Structure } from "../../app/cql/structure";
import type { CqlType } from "../../app/cql/types";
import { certain } from "../../app/failure";
import { CODECS } from "./codecs";
import { orderKey, parseDecimal } from "./decimal";
import { split } from "./members";

/** Sorts before all that a rank is made of, so a value comes before those that it is the start of. */
const END = "!";

/** An ASCII text that sorts as Cassandra sorts the value, and is equal where Cassandra sees one value. */
export function rankOf(structure: Structure, bytes: Buffer): string {
  if (structure.kind === "scalar") return scalarRank(structure.type, bytes) + END;
  const members = split(structure, bytes).map((member) =>
    member.bytes ? `1${rankOf(member.structure, member.bytes)}` : "0",
  );
  return members.join("") + END;
}

function flipped(bytes: Buffer, mask: (index: number) => number): string {
  return Buffer.from(bytes.map((byte, index) => byte ^ mask(index))).toString("hex");
}

const signed = (bytes: Buffer) => flipped(bytes, (index) => (index === 0 ? 0x80 : 0));

function scalarRank(type: CqlType, bytes: Buffer): string {
  const hex = bytes.toString("hex");
  const time = () => hex.slice(12, 16) + hex.slice(8, 12) + hex.slice(0, 8);
  switch (type) {
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
    case "timestamp":
      return signed(bytes);
    case "float":
    case "double":
      return bytes.readInt8() < 0 ? flipped(bytes, () => 0xff) : signed(bytes);
    case "decimal":
    case "varint":
      return orderKey(certain(parseDecimal(String(CODECS[type].decode(bytes))), "a number"));
    case "uuid":
      return hex[12] === "1" ? time() + hex.slice(16) : hex[12] + hex;
    case "timeuuid":
      // After the time, Cassandra compares the last eight bytes as signed numbers.
      return time() + flipped(bytes.subarray(8), () => 0x80);
    default:
      return hex;
  }
}
