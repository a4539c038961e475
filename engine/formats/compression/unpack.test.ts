import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { fixture, readSource } from "../../testing/read-source";
import { unpacked } from "./unpack";

const TEXT = `id,name\n${"1,the same text on every line\n".repeat(10_000)}`;

describe.each([
  ["gzip", Buffer.concat([gzipSync(TEXT), gzipSync("2,last\n")])],
  ["deflate", deflateSync(`${TEXT}2,last\n`)],
  ["bzip2", fixture("rows.csv.bz2")],
  ["zstandard", fixture("rows.csv.zst")],
])("%s", (name, src) => {
  test.each([7, 2 ** 20])(
    "is read to the end of its last stream, in pieces of %i",
    async (piece) => {
      const { rows, open } = await readSource({ src }, {}, { piece });
      expect([rows.length, rows[0], rows.at(-1)]).toEqual([
        10_001,
        ["1", "the same text on every line"],
        ["2", "last"],
      ]);
      expect(open.dialect).toMatchObject({ format: "csv", compression: name });
    },
  );

  test.each([1, 5, 12])(
    "without its last %i bytes is an error that names the file",
    async (cut) => {
      expect((await readSource({ src: src.subarray(0, -cut) })).error).toMatchObject({
        code: "input",
        place: "src",
        message: `The ${name} stream is damaged: it is cut short.`,
      });
    },
  );

  test.each([-2, -7, 30])("with a changed byte at %i is an error", async (at) => {
    const changed = Buffer.from(src);
    changed[(at + src.length) % src.length] ^= 0x10;
    expect((await readSource({ src: changed })).error).toMatchObject({
      code: "input",
      place: "src",
    });
  });
});

describe.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
])("after a stream of %s", (name, pack) => {
  const first = pack(TEXT);
  const zeros = Buffer.alloc(9);

  test.each([1, 7, first.length, 2 ** 20])("others are read, in pieces of %i", async (piece) => {
    const src = Buffer.concat([first, pack("2,b\n"), zeros, pack("3,c\n"), zeros]);
    const { rows, error } = await readSource({ src }, {}, { piece });
    expect([error, rows.length, rows.at(-2), rows.at(-1)]).toEqual([
      undefined,
      10_002,
      ["2", "b"],
      ["3", "c"],
    ]);
  });

  test.each(["2,b\n", "\0\x002,b\n"])("the text %j is an error", async (text) => {
    const { error } = await readSource({ src: Buffer.concat([first, Buffer.from(text)]) });
    expect(error.message).toContain(`The ${name} stream is damaged`);
  });

  test("a failure of the store is passed on", async () => {
    async function* broken() {
      yield first.subarray(0, 40);
      throw new Error("the disk is gone");
    }
    await expect(buffer(unpacked(name, broken()))).rejects.toThrow(/^the disk is gone$/);
  });
});

test("a stream that grows without end is stopped", async () => {
  // A frame with a window of 128 KiB, and blocks that each repeat one byte for that long.
  const blocks = Buffer.alloc(4_000_000, Buffer.from([0x02, 0x00, 0x10, 0x0a]));
  const pieces = [
    Buffer.from("28b52ffd0038", "hex"),
    ...Array(1000).fill(blocks.subarray(0, 4000)),
  ];
  let size = 0;
  const drain = async () => {
    for await (const bytes of unpacked("zstandard", Readable.from(pieces))) size += bytes.length;
  };
  await expect(drain()).rejects.toThrow("unpacks to over 500 times its size");
  expect(size).toBe(256 * 2 ** 20);
});

test("a zstandard window that would fill memory is refused", async () => {
  const { error } = await readSource({ src: Buffer.from("28b52ffd00a8010000", "hex") });
  expect(error.message).toBe("The zstandard stream needs a window of over 32 MiB.");
});
