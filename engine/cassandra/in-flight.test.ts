import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { InFlight } from "./in-flight";

async function mostAtOnce(limits, size) {
  const flight = new InFlight(limits);
  let [open, most, done] = [0, 0, 0];
  const request = async () => {
    most = Math.max(most, ++open);
    await turn();
    open--;
    done++;
  };
  await flight.drive(async () => {
    for (let i = 0; i < 20; i++) await flight.add(request, size);
  });
  expect(done).toBe(20);
  return most;
}

test("requests are bounded by number and by size, and a huge one goes alone", async () => {
  expect(await mostAtOnce({ requests: 4, bytes: 100 }, 1)).toBe(4);
  expect(await mostAtOnce({ requests: 4, bytes: 100 }, 50)).toBe(2);
  expect(await mostAtOnce({ requests: 4, bytes: 100 }, 500)).toBe(1);
});

test("the failure of the very last request fails the whole, after the others have ended", async () => {
  const flight = new InFlight({ requests: 4, bytes: 100 });
  let slowEnded = false;
  const driven = flight.drive(async () => {
    await flight.add(() => turn().then(() => (slowEnded = true)), 1);
    await flight.add(() => Promise.reject(new Error("refused")), 1);
  });
  await expect(driven).rejects.toThrow("refused");
  expect(slowEnded).toBe(true);
});
