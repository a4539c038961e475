import { setImmediate as tick } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Relay } from "./relay";

/** Each load works for so many ticks, and then fails or commits. */
async function relayed(loads) {
  const relay = new Relay();
  const running = new Set();
  const commits = [];
  const company = loads.map(() => 0);
  for (const [n, { ticks, fails, heavy }] of loads.entries()) {
    relay.add(async (turn) => {
      running.add(n);
      for (const one of running) company[one] = Math.max(company[one], running.size - 1);
      try {
        for (let left = ticks; left > 0; left--) await tick();
        if (fails) throw new Error(`load ${n}`);
        await turn();
        commits.push(n);
      } finally {
        running.delete(n);
      }
    }, heavy);
  }
  await relay.idle();
  return { relay, commits, company, running };
}

test("loads commit in their order up to the first that fails, however long each takes", () => {
  const rarely = fc.integer({ min: 0, max: 9 }).map((roll) => roll === 9);
  const load = fc.record({ ticks: fc.nat(5), fails: rarely, heavy: rarely });
  return fc.assert(
    fc.asyncProperty(fc.array(load, { maxLength: 12 }), async (loads) => {
      const { relay, commits, company, running } = await relayed(loads);
      const failing = loads.findIndex(({ fails }) => fails);
      expect(commits).toEqual([...loads.keys()].slice(0, failing < 0 ? undefined : failing));
      if (failing >= 0) expect(() => relay.throwIfFailed()).toThrow(`load ${failing}`);
      else relay.throwIfFailed();
      expect(running.size).toBe(0);
      for (const [n, { heavy }] of loads.entries())
        expect(company[n]).toBeLessThanOrEqual(heavy ? 0 : 1);
    }),
    { seed: 7 },
  );
});

test("loads run in twos, but every eighth alone", async () => {
  const { company } = await relayed(Array(10).fill({ ticks: 3, heavy: false }));
  expect(company).toEqual([1, 1, 1, 1, 1, 1, 1, 0, 1, 1]);
});
