import avro from "avsc";

const LONG = avro.Type.forSchema("long");
const HEADER = avro.Type.forSchema({ type: "map", values: "string" });
const SYNC = Buffer.alloc(16, 7);

export const longs = (...values) => Buffer.concat(values.map((value) => LONG.toBuffer(value)));

/** An Avro file of `[count, bytes]` blocks, which need not be sound. */
export function avroBytes(schema, blocks, codec = "null") {
  return Buffer.concat([
    Buffer.from("Obj\x01"),
    HEADER.toBuffer({ "avro.schema": JSON.stringify(schema), "avro.codec": codec }),
    SYNC,
    ...blocks.flatMap(([count, bytes]) => [longs(count, bytes.length), bytes, SYNC]),
  ]);
}
