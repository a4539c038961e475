import { readFileSync } from "node:fs";
import { types } from "cassandra-driver";
import fc from "fast-check";
import { describe, expect } from "vitest";
import { NO_CATALOG } from "../../app/console/catalog";
import { markersOf } from "../../app/console/check";
import { statementsOf } from "../../app/console/statements";
import { test } from "../testing/fixtures";
import { TEST_CASSANDRA } from "../testing/scratch";

// On some faults of syntax the server trips over itself.
const { syntaxError, serverError } = types.responseErrorCodes;
const script = readFileSync(new URL("valid.cql", import.meta.url), "utf8");
const statements = statementsOf(script);
const errorIn = (cql) =>
  markersOf(cql, { catalog: NO_CATALOG }).find(({ severity }) => severity === "error");

/** Preparing parses a statement and runs nothing. The driver has no public call that does only that. */
async function serverParses({ client }, cql) {
  await client.connect();
  const [host] = client.hosts.values();
  return host
    .borrowConnection()
    .prepareOnceAsync(cql, null)
    .then(
      () => true,
      ({ code }) => code !== syntaxError && code !== serverError,
    );
}

describe.skipIf(!TEST_CASSANDRA)("the editor's grammar, beside Cassandra's", () => {
  test("both accept a broad list of statements", async ({ ring }) => {
    expect(statements).toHaveLength(script.match(/;$/gm).length);
    for (const { start, end } of statements) {
      const cql = script.slice(start, end);
      expect
        .soft([cql, await serverParses(ring, cql), errorIn(cql)])
        .toEqual([cql, true, undefined]);
    }
  });

  test("of statements damaged at random, it marks none that Cassandra accepts, and most that it refuses", async ({
    ring,
  }) => {
    const texts = statements.map(({ tokens }) =>
      tokens.map(({ start, end }) => script.slice(start, end)),
    );
    const vocabulary = [...new Set(texts.flat())].filter((text) => text !== ";");
    const damage = fc.tuple(
      fc.nat(),
      fc.nat(2),
      fc.array(fc.constantFrom(...vocabulary), { maxLength: 1 }),
    );
    const cases = fc.sample(fc.tuple(fc.constantFrom(...texts), damage), {
      seed: 5,
      numRuns: 1500,
      unbiased: true,
    });
    const tally = { refused: 0, marked: 0, wronged: [] };
    for (const [words, [at, cut, added]] of cases) {
      const cql = `${words.toSpliced(at % words.length, cut, ...added).join(" ")};`;
      const [parses, error] = [await serverParses(ring, cql), errorIn(cql)];
      if (parses && error) tally.wronged.push(`${cql} ${error.message}`);
      if (!parses) tally.refused++;
      if (!parses && error) tally.marked++;
    }
    expect(tally.wronged).toEqual([]);
    expect(tally.marked / tally.refused).toBeGreaterThan(0.7);
  });
});
