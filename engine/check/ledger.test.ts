import fc from "fast-check";
import { expect, test } from "vitest";
import { shaped } from "../testing/harness";

const small = fc.option(fc.integer({ min: 0, max: 3 }), { freq: 6 });
const scenario = fc.record({
  left: fc.array(fc.record({ key: small, link: small, amount: small, torn: fc.nat(9) }), {
    maxLength: 25,
    size: "max",
  }),
  right: fc.array(fc.record({ link: small, part: small }), { maxLength: 6 }),
  kind: fc.constantFrom("left", "inner"),
  filter: fc.boolean(),
  grouped: fc.boolean(),
});

/** The same journey, one row at a time in plain JavaScript. */
function expectedLedger({ left, right, kind, filter, grouped }) {
  const ledger = {
    read: left.length,
    multiplied: 0,
    filtered: 0,
    unmatched: 0,
    grouped: 0,
    rejected: 0,
    overwritten: 0,
    expired: 0,
    stored: 0,
  };
  const candidates = [];
  for (const row of left) {
    const partners = right.filter(({ link }) => link !== null && link === row.link);
    if (row.torn === 0) ledger.rejected++;
    else if (partners.length === 0 && kind === "inner") ledger.unmatched++;
    else {
      ledger.multiplied += Math.max(partners.length - 1, 0);
      for (const { part } of partners.length > 0 ? partners : [{ part: null }]) {
        if (filter && !(row.amount !== null && row.amount < 3)) ledger.filtered++;
        else if (row.amount === 0) ledger.rejected++;
        else candidates.push(JSON.stringify([row.key, part]));
      }
    }
  }
  const results = grouped ? [...new Set(candidates)] : candidates;
  ledger.grouped = candidates.length - results.length;
  const keys = results.map((result) => JSON.parse(result)[0]).filter((key) => key !== null);
  ledger.rejected += results.length - keys.length;
  ledger.stored = new Set(keys).size;
  ledger.overwritten = keys.length - ledger.stored;
  return ledger;
}

test("every term of the ledger is what a row-by-row count gives, and each lost row is listed", async () => {
  const property = fc.asyncProperty(scenario, async (given) => {
    const line = ({ key, link, amount, torn }) =>
      ["r", key, link, amount, ...(torn === 0 ? ["extra"] : [])].join(",");
    const files = {
      src: ["tag,key,link,amount", ...given.left.map(line)].join("\n"),
      right: [
        "tag,link,part",
        ...given.right.map(({ link, part }) => ["r", link, part].join(",")),
      ].join("\n"),
    };
    const { ledger, rows, rejects } = await shaped(files, {
      columns: {
        key: "int",
        part: "int",
        share: given.grouped ? "int sum(6 / amount)" : "int 6 / amount",
      },
      joins: [{ source: "right", kind: given.kind, on: [["src.link", '"right".link']] }],
      where: given.filter ? "amount < 3" : undefined,
      duplicates: { keep: "last" },
    });
    expect(ledger).toEqual(expectedLedger(given));
    const { read, multiplied, ...ends } = ledger;
    expect(read + multiplied).toBe(Object.values(ends).reduce((sum, term) => sum + term));
    expect(rows).toHaveLength(ledger.stored);
    expect(rejects).toHaveLength(ledger.rejected + ledger.unmatched + ledger.overwritten);
  });
  await fc.assert(property, { seed: 20_240_611, numRuns: 40 });
});
