import { Readable } from "node:stream";
import avro from "avsc";
import { expect, test } from "vitest";
import { meters } from "./meters";

test("the sample's files are Avro to another reader, and two readings hold no number", async () => {
  const events = [];
  for (const bytes of Object.values(meters.files())) {
    for await (const event of Readable.from([bytes]).pipe(new avro.streams.BlockDecoder()))
      events.push(event);
  }
  expect(events).toHaveLength(48 * 4 * 3);
  expect(events.at(-1)).toMatchObject({
    SequenceNumber: 575,
    EnqueuedTimeUtc: "2/4/2025 11:45:02 PM",
  });
  expect(events.filter(({ Body }) => JSON.parse(Body).ElectricityUsage === "offline")).toHaveLength(
    2,
  );
});
