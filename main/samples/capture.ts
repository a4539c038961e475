/** Avro files as Event Hubs Capture writes them. */

const properties = { type: "map", values: ["long", "double", "string", "bytes"] };
const SCHEMA = {
  type: "record",
  name: "EventData",
  namespace: "Microsoft.ServiceBus.Messaging",
  fields: [
    { name: "SequenceNumber", type: "long" },
    { name: "Offset", type: "string" },
    { name: "EnqueuedTimeUtc", type: "string" },
    { name: "SystemProperties", type: properties },
    { name: "Properties", type: properties },
    { name: "Body", type: ["null", "bytes"] },
  ],
};
const SYNC = Buffer.from("widerow's sample");

export interface CapturedEvent {
  readonly sequence: number;
  readonly enqueued: Date;
  readonly body: string;
}

/** For a count, which is never negative. */
function long(value: number): Buffer {
  const bytes: number[] = [];
  let rest = value * 2;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) + 0x80);
  return Buffer.from([...bytes, rest]);
}

function sized(content: string | Buffer): Buffer {
  return Buffer.concat([long(Buffer.byteLength(content)), Buffer.from(content)]);
}

/** As `12/9/2022 4:51:25 PM`. */
function enqueuedText(time: Date): string {
  const day = [time.getUTCMonth() + 1, time.getUTCDate(), time.getUTCFullYear()].join("/");
  const hour = time.getUTCHours();
  return `${day} ${hour % 12 || 12}${time.toISOString().slice(13, 19)} ${hour < 12 ? "AM" : "PM"}`;
}

export function captureFile(events: readonly CapturedEvent[]): Buffer {
  const [noEntries, secondBranch] = [long(0), long(1)];
  const records = events.flatMap(({ sequence, enqueued, body }) => [
    long(sequence),
    sized(String(sequence * 128)),
    sized(enqueuedText(enqueued)),
    ...[noEntries, noEntries, secondBranch],
    sized(body),
  ]);
  const metadata = ["avro.codec", "null", "avro.schema", JSON.stringify(SCHEMA)].map(sized);
  return Buffer.concat([
    Buffer.from("Obj\x01"),
    ...[long(2), ...metadata, noEntries, SYNC],
    ...(events.length > 0 ? [long(events.length), sized(Buffer.concat(records)), SYNC] : []),
  ]);
}
