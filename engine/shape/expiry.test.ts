import { expect, test } from "vitest";
import { ttlAt } from "../load/statements";
import { shaped } from "../testing/harness";

const DAY = 86_400;

test("a row past its TTL is counted as expired, and one without a time is rejected", async () => {
  // The harness runs at 2026-02-03T04:05:06.789Z.
  const times = [
    "2026-02-02T04:05:06.790Z",
    "2026-02-02T04:05:06.789Z",
    "",
    "2050-01-01T00:00:00Z",
  ];
  const src = ["id,at", ...times.map((time, id) => `${id},${time}`)].join("\n");
  const result = await shaped(
    { src },
    { columns: { id: "int" }, ttl: { seconds: DAY, from: '"at"' } },
  );
  expect(result.rows).toEqual([["0"]]);
  expect(result.ledger).toMatchObject({ read: 4, expired: 1, rejected: 2, stored: 1 });
  expect(result.rejects.map(({ reason }) => reason)).toEqual([
    expect.stringContaining("is null"),
    expect.stringContaining("more than 20 years"),
  ]);
});

test("a row that is kept for 540 days and is 100 days old is sent with 38,016,000 seconds", () => {
  const now = Date.UTC(2026, 0, 1);
  expect(ttlAt(now + (540 - 100) * DAY * 1000, now)).toBe(38_016_000);
});

test("a row that expires during the load is never sent with 0, which means for ever", () => {
  expect([ttlAt(5000, 5000), ttlAt(5000, 9000), ttlAt(null, 9000)]).toEqual([1, 1, 0]);
});
