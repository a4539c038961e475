import { captureFile } from "./capture";
import { type Sample, dice, sampleProject } from "./sample";

const CUSTOMERS = ["40017", "40286", "41935"];
const HOURS = 48;
const HOURS_IN_FILE = 6;
const READINGS_IN_HOUR = 4;
/** The planted loss: these readings have a word where their number should be. */
const FAULTY = [131, 402];

/** Use is low at night, and highest in the evening. */
function events() {
  const roll = dice(11);
  return Array.from({ length: HOURS * READINGS_IN_HOUR * CUSTOMERS.length }, (_, sequence) => {
    const customer = sequence % CUSTOMERS.length;
    const minutes = Math.floor(sequence / CUSTOMERS.length) * (60 / READINGS_IN_HOUR);
    const enqueued = new Date(Date.UTC(2025, 1, 3, 0, minutes, customer));
    const evening = 12 - Math.abs(((enqueued.getUTCHours() + 17) % 24) - 12);
    const usage = 40 + 30 * customer + 25 * evening + roll(60);
    const body = JSON.stringify({
      Date: enqueued.toISOString().slice(0, -1),
      ElectricityUsage: FAULTY.includes(sequence) ? "offline" : usage,
      CustomerId: CUSTOMERS[customer],
    });
    return { sequence, enqueued, body };
  });
}

/** Capture names its files by the time, and writes an empty one where nothing arrived. */
function files() {
  const all = events();
  const size = HOURS_IN_FILE * READINGS_IN_HOUR * CUSTOMERS.length;
  const entries = Array.from({ length: HOURS / HOURS_IN_FILE + 1 }, (_, index) => {
    const start = new Date(Date.UTC(2025, 1, 3, index * HOURS_IN_FILE)).toISOString();
    const path = `capture/${start.slice(0, 13).replace(/\D/g, "/")}`;
    return [path, captureFile(all.slice(index * size, (index + 1) * size))] as const;
  });
  return Object.fromEntries(entries);
}

const field = (name: string) => `events.Body->>'${name}'`;
const time = `CAST(${field("Date")} AS TIMESTAMP)`;
const usage = `CAST(${field("ElectricityUsage")} AS INTEGER)`;
const average = { name: "average", type: "decimal", value: `round(avg(${usage}), 3)` };
const day = { name: "day", type: "date", value: `CAST(${time} AS DATE)` };

export const meters: Sample = {
  id: "meters",
  story:
    "Meter readings, as JSON within Event Hubs' Avro files, are summed up by day and by hour. Two hold no number.",
  project: sampleProject("Meter readings", "sample_meters", {
    sources: { events: { connection: "files", path: "capture/*/*/*/*" } },
    tables: {
      usage_by_customer: {
        from: "events",
        columns: [
          { name: "customer_id", type: "text", value: field("CustomerId") },
          day,
          { name: "readings", type: "int", value: "count(*)" },
          { name: "minimum", type: "int", value: `min(${usage})` },
          { name: "maximum", type: "int", value: `max(${usage})` },
          average,
        ],
        partitionKey: ["customer_id"],
        clustering: [{ column: "day", order: "desc" }],
        accept: ["bad-value", "target-not-empty"],
      },
      usage_by_hour: {
        from: "events",
        columns: [
          day,
          { name: "hour", type: "timestamp", value: `date_trunc('hour', ${time})` },
          average,
        ],
        partitionKey: ["day"],
        clustering: [{ column: "hour" }],
        accept: ["bad-value", "target-not-empty"],
      },
    },
  }),
  files,
};
