import { existsSync, readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import avro from "avsc";

const SHARED = "../shared/data/meter/readings";

/** Readings, and the right answers for the hour from 15:00, in which they all lie. */
export const METER = existsSync(SHARED)
  ? { readings: JSON.parse(readFileSync(SHARED, "utf8")), least: 1, most: 499, average: "251.729" }
  : {
      readings: [7, 1, 499, 20].map((ElectricityUsage, index) => ({
        Date: `2016-12-31T15:4${index}:07.8336184`,
        ElectricityUsage,
        CustomerId: index < 3 ? "98765" : "00123",
      })),
      least: 1,
      most: 499,
      average: "131.75",
    };

const properties = { type: "map", values: ["long", "double", "string", "bytes"] };
const EVENT = {
  type: "record",
  name: "Microsoft.ServiceBus.Messaging.EventData",
  fields: Object.entries({
    SequenceNumber: "long",
    Offset: "string",
    EnqueuedTimeUtc: "string",
    SystemProperties: properties,
    Properties: properties,
    Body: ["null", "bytes"],
  }).map(([name, type]) => ({ name, type })),
};

function captured(readings) {
  const encoder = new avro.streams.BlockEncoder(EVENT, { blockSize: 4096, writeHeader: "always" });
  for (const [index, reading] of readings.entries()) {
    encoder.write({
      SequenceNumber: index,
      Offset: String(index),
      EnqueuedTimeUtc: "12/3/2016 3:43:07 PM",
      SystemProperties: {},
      Properties: {},
      Body: Buffer.from(JSON.stringify(reading)),
    });
  }
  return buffer(encoder.end());
}

/** The readings as Event Hubs Capture would leave them, over two partitions and with an idle minute. */
export async function captureFiles() {
  const half = (parity) => METER.readings.filter((_, index) => index % 2 === parity);
  return {
    "hub/0/2016/12/31/15/43/07": await captured(half(0)),
    "hub/0/2016/12/31/15/48/07": await captured([]),
    "hub/1/2016/12/31/15/43/09": await captured(half(1)),
  };
}
