import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type Socket, connect } from "node:net";
import { join } from "node:path";
import { type Arena, KEYSPACE } from "./arena";
import { COLUMNS, type Shape } from "./workload";

/** The server's own time: frames that are made beforehand, and only replayed to a socket. */

const OPCODES = { error: 0x00, startup: 0x01, prepare: 0x09, batch: 0x0d };
const HEADER_BYTES = 9;
const LOCAL_QUORUM = 6;
const IN_FLIGHT = 64;
const PARTITIONS_A_BATCH = 10;
const WRITE_TIMEOUT = 0x1100;

const short = (value: number) => Buffer.of(value >> 8, value);
const int = (value: number) => Buffer.of(value >> 24, value >> 16, value >> 8, value);
const long = (value: number) => Buffer.concat([int(Math.floor(value / 2 ** 32)), int(value)]);
const string = (text: string) => Buffer.concat([short(text.length), Buffer.from(text)]);

function frame(opcode: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.of(4, 0, 0, 0, opcode), int(body.length), body]);
}

/** The rows of `joined.csv` as bound values, in the groups that go in one batch. */
function groupsOf(folder: string, shape: Shape): Buffer[][] {
  const groups = new Map<unknown, Buffer[]>();
  const lines = readFileSync(join(folder, "joined.csv"), "latin1").trimEnd().split("\n").slice(1);
  for (const [n, line] of lines.entries()) {
    const [customer, at, order, total, ...texts] = line.split(",");
    const cells = [
      ...[Number(customer), Date.parse(`${at}Z`), Number(order)].map(long),
      Buffer.concat([int(2), int(Math.round(Number(total) * 100))]),
      ...texts.map((text) => Buffer.from(text)),
    ];
    const row = Buffer.concat(cells.flatMap((cell) => [int(cell.length || -2), cell]));
    const key = shape === "wide" ? customer : Math.floor(n / PARTITIONS_A_BATCH);
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return [...groups.values()];
}

/** Gives a way to send a frame on a stream, and get the body of its answer. */
function exchangeOn(socket: Socket) {
  const waiting = new Map<number, (answer: { failed: boolean; body: Buffer }) => void>();
  let held: Buffer = Buffer.alloc(0);
  socket.setNoDelay().on("data", (bytes: Buffer) => {
    held = Buffer.concat([held, bytes]);
    while (held.length >= HEADER_BYTES && held.length >= HEADER_BYTES + held.readInt32BE(5)) {
      const end = HEADER_BYTES + held.readInt32BE(5);
      waiting.get(held.readInt16BE(2))?.({
        failed: held[4] === OPCODES.error,
        body: held.subarray(HEADER_BYTES, end),
      });
      held = held.subarray(end);
    }
  });
  return async function exchange(request: Buffer, stream = 0): Promise<Buffer> {
    request.writeInt16BE(stream, 2);
    if (socket.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    socket.write(request);
    const { failed, body } = await new Promise<{ failed: boolean; body: Buffer }>((resolve) =>
      waiting.set(stream, resolve),
    );
    if (!failed) return body;
    if (body.readInt32BE() === WRITE_TIMEOUT) return exchange(request, stream);
    throw new Error(body.toString("utf8", 6));
  };
}

const made = new Map<Shape, Buffer[][]>();

export async function floor(
  { address, folder }: Arena,
  shape: Shape,
  table: string,
): Promise<number> {
  const [host, port] = address.split(":");
  const socket = connect(Number(port), host);
  await once(socket, "connect");
  const exchange = exchangeOn(socket);
  await exchange(frame(OPCODES.startup, short(1), string("CQL_VERSION"), string("3.0.0")));
  const names = Object.keys(COLUMNS);
  const insert = `INSERT INTO ${KEYSPACE}.${table} (${names}) VALUES (${names.map(() => "?")})`;
  const prepared = await exchange(frame(OPCODES.prepare, int(insert.length), Buffer.from(insert)));
  const id = prepared.subarray(4, 6 + prepared.readInt16BE(4));
  const statement = Buffer.concat([Buffer.of(1), id, short(names.length)]);
  const groups = made.get(shape) ?? groupsOf(folder, shape);
  made.set(shape, groups);
  const frames = groups.map((rows) =>
    frame(
      OPCODES.batch,
      Buffer.of(1),
      short(rows.length),
      ...rows.flatMap((row) => [statement, row]),
      short(LOCAL_QUORUM),
      Buffer.of(0),
    ),
  );

  const started = performance.now();
  const streams = Array.from({ length: IN_FLIGHT }, async (_, stream) => {
    for (let next = frames.pop(); next; next = frames.pop()) await exchange(next, stream);
  });
  await Promise.all(streams).finally(() => socket.destroy());
  return (performance.now() - started) / 1000;
}
