import { Failure, messageOf } from "../../../app/failure";
import { Cursor, withBytes } from "../bytes";
import { CUT_SHORT, type DataFile, damaged } from "../format";
import { LARGEST_BLOCK, MIB } from "../limits";
import {
  type Struct,
  TYPE,
  changed,
  numberAt,
  readStruct,
  structAt,
  structs,
  structsAt,
  whole,
  writeStruct,
} from "./thrift";

/** The numbers of fields in parquet.thrift. */
const FILE = { version: 1, schema: 2, rows: 3, groups: 4, encryption: 8 };
const GROUP = { chunks: 1, bytes: 2, rows: 3 };
const CHUNK = { offset: 2, meta: 3 };
const META = { data: 9, dictionary: 11, lastKept: 7 };

export const MAGIC = Buffer.from("PAR1");
const TAIL_BYTES = 8;
const USUAL_FOOTER = 64 * 1024;

export interface RowGroup {
  readonly struct: Struct;
  readonly rows: number;
  readonly start: number;
  readonly end: number;
}

export interface Footer {
  readonly schema: readonly Struct[];
  readonly groups: readonly RowGroup[];
}

export const damagedParquet = (cause: string) => damaged("Parquet file", cause);

export async function readFooter(file: DataFile): Promise<Footer> {
  const last = (size: number) =>
    withBytes(file.read({ start: Math.max(0, file.size - size), end: file.size }), (bytes) =>
      bytes.take(size),
    );
  let tail = await last(USUAL_FOOTER);
  if (tail.length < TAIL_BYTES || !tail.subarray(-4).equals(MAGIC)) throw damagedParquet(CUT_SHORT);
  const size = tail.readUInt32LE(tail.length - TAIL_BYTES) + TAIL_BYTES;
  if (size > file.size - MAGIC.length) throw damagedParquet("its footer is longer than the file");
  if (size > LARGEST_BLOCK) {
    throw new Failure(
      "input",
      `The footer of the Parquet file is over ${LARGEST_BLOCK / MIB} MiB.`,
    );
  }
  if (size > tail.length) tail = await last(size);
  return parseFooter(Buffer.from(tail.subarray(-size, -TAIL_BYTES)), file.size - size);
}

function parseFooter(bytes: Buffer, dataEnd: number): Footer {
  let file: Struct;
  try {
    file = readStruct(new Cursor(bytes));
  } catch (error) {
    throw damagedParquet(messageOf(error));
  }
  if (file.has(FILE.encryption)) {
    throw new Failure("input", "The Parquet file is encrypted.", {
      hint: "Export it unencrypted.",
    });
  }
  const filled = structsAt(file, FILE.groups).filter((group) => numberAt(group, GROUP.rows) !== 0);
  const starts = filled.map((group) =>
    structsAt(group, GROUP.chunks)
      .flatMap((chunk) =>
        [META.data, META.dictionary].map(
          (id) => numberAt(structAt(chunk, CHUNK.meta), id) || Infinity,
        ),
      )
      .reduce((a, b) => Math.min(a, b), Infinity),
  );
  // A group reaches to the next, since old writers understate the sizes of its columns.
  const groups = filled.map((struct, index) => ({
    struct,
    rows: numberAt(struct, GROUP.rows) ?? 0,
    start: starts[index] ?? 0,
    end: starts[index + 1] ?? dataEnd,
  }));
  if (groups.some(({ start, end, rows }) => start < MAGIC.length || start >= end || rows <= 0)) {
    throw damagedParquet("its footer places rows outside the file");
  }
  return { schema: structsAt(file, FILE.schema), groups };
}

/** The end of a file in which the bytes of `groups`, which are neighbours, follow the magic. */
export function footerFor(schema: readonly Struct[], groups: readonly RowGroup[]): Buffer {
  const shift = (groups[0]?.start ?? 0) - MAGIC.length;
  const chunk = (original: Struct): Struct => {
    const meta = structAt(original, CHUNK.meta) ?? new Map();
    const moved = (id: number) => {
      const offset = numberAt(meta, id);
      return offset ? whole(TYPE.i64, offset - shift) : undefined;
    };
    // Statistics and indexes go: they are not needed, and some lie outside the group.
    const kept = changed(new Map([...meta].filter(([id]) => id <= META.lastKept)), {
      [META.data]: moved(META.data),
      [META.dictionary]: moved(META.dictionary),
    });
    return changed(new Map(), {
      [CHUNK.offset]: whole(TYPE.i64, 0),
      [CHUNK.meta]: { type: TYPE.struct, value: kept },
    });
  };
  const group = ({ struct, rows }: RowGroup) =>
    changed(new Map(), {
      [GROUP.chunks]: structs(structsAt(struct, GROUP.chunks).map(chunk)),
      [GROUP.bytes]: struct.get(GROUP.bytes),
      [GROUP.rows]: whole(TYPE.i64, rows),
    });
  const footer = writeStruct(
    changed(new Map(), {
      [FILE.version]: whole(TYPE.i32, 1),
      [FILE.schema]: structs(schema),
      [FILE.rows]: whole(TYPE.i64, rowsIn(groups)),
      [FILE.groups]: structs(groups.map(group)),
    }),
  );
  const length = Buffer.alloc(4);
  length.writeUInt32LE(footer.length);
  return Buffer.concat([footer, length, MAGIC]);
}

export function rowsIn(groups: readonly RowGroup[]): number {
  return groups.reduce((sum, { rows }) => sum + rows, 0);
}
