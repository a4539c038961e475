import { describe, expect, test } from "vitest";
import { shaped } from "../testing/harness";

const KV = { k: "text", x: "text", y: "text" };

describe("rows that share a key", () => {
  const src = "k,x,y,seen\na,z,1,2024-03-01\nb,b,2,2024-01-01\na,a,9,2024-02-01\n";

  test("stop the migration, and both are shown", async () => {
    const { status, findings } = await shaped({ src }, { columns: KV });
    expect(status).toBe("blocked");
    expect(findings).toMatchObject([{ code: "key-collision", count: 1, accepted: false }]);
    expect(findings[0].examples.map(({ sources }) => sources.src.line)).toEqual([2, 4]);
  });

  test.each([
    [{ keep: "first" }, ["a", "z", "1"], 4],
    [{ keep: "last" }, ["a", "a", "9"], 2],
    [{ keep: "last", by: "seen" }, ["a", "z", "1"], 4],
    [{ keep: "first", by: "seen" }, ["a", "a", "9"], 2],
  ])("keep one whole row under %j", async (duplicates, kept, lostLine) => {
    const { status, ledger, rows, rejects } = await shaped({ src }, { columns: KV, duplicates });
    expect(status).toBe("checked");
    expect(ledger).toMatchObject({ read: 3, overwritten: 1, stored: 2 });
    expect(rows).toEqual([kept, ["b", "b", "2"]]);
    expect(rejects).toMatchObject([
      { code: "key-collision", key: { k: "a" }, sources: { src: { line: lostLine } } },
    ]);
  });

  test("and tie keep the same row in whatever order they come", async () => {
    const lines = ["a,p,1,5", "a,q,0,5", "a,r,0,"];
    const table = { columns: KV, duplicates: { keep: "last", by: "seen" } };
    for (const order of [lines, lines.toReversed()]) {
      expect((await shaped({ src: ["k,x,y,seen", ...order].join("\n") }, table)).rows).toEqual([
        ["a", "q", "0"],
      ]);
    }
  });

  test("only once their digits are cut are reported as both", async () => {
    const src = "t\n2024-01-01 10:00:00.123456\n2024-01-01 10:00:00.123999";
    const { counts } = await shaped({ src }, { columns: { t: "timestamp" } });
    expect(counts).toEqual({ "lost-precision": 2, "key-collision": 1 });
  });
});

describe("keys", () => {
  test("a null key rejects its row alone, with the reason", async () => {
    const table = { columns: { k: "int", v: "text" }, accept: ["null-key"] };
    const { status, ledger, rejects } = await shaped({ src: "k,v\n1,a\n,b" }, table);
    expect(status).toBe("checked");
    expect(ledger).toMatchObject({ read: 2, rejected: 1, stored: 1 });
    expect(rejects).toEqual([
      {
        format: 1,
        table: "t",
        code: "null-key",
        reason: "the key column k is null",
        key: { k: null },
        sources: { src: { file: "src", line: 3, values: { k: null, v: "b" } } },
      },
    ]);
  });

  test("empty text is a key only beside another part", async () => {
    const files = { src: 'k,x,y\n"",a,""' };
    expect((await shaped(files, { columns: KV })).counts).toEqual({ "null-key": 1 });
    const composite = { columns: KV, partitionKey: ["k", "x"], clustering: [{ column: "y" }] };
    expect(await shaped(files, composite)).toMatchObject({ findings: [], rows: [["", "a", ""]] });
  });

  test("1.0 and 1.00 are one partition", async () => {
    const table = { columns: { k: "decimal", c: "int" }, clustering: [{ column: "c" }] };
    const { rows, partitions } = await shaped({ src: "k,c\n1.0,1\n1.00,2" }, table);
    expect(rows).toEqual([
      ["1", "1"],
      ["1", "2"],
    ]);
    expect(partitions).toMatchObject({ count: 1, maxRows: 2 });
  });

  test("a preview is in key order, by value and by direction", async () => {
    const table = {
      columns: { k: "decimal", c: "varint" },
      clustering: [{ column: "c", order: "desc" }],
    };
    const { rows } = await shaped({ src: "k,c\n10,9\n10,100\n-2.5,1\n9,1\n-2.25,1" }, table);
    expect(rows.map(String)).toEqual(["-2.5,1", "-2.25,1", "9,1", "10,100", "10,9"]);
  });
});

describe("sizes", () => {
  test("a key or a row past Cassandra's limit is rejected with its key", async () => {
    const src = "id,k,v\n1,65535,1\n2,65536,1\n3,1,17825792";
    const columns = { id: "int", k: "text repeat('k', k)", v: "blob encode(repeat('v', v))" };
    const { ledger, findings } = await shaped({ src }, { columns, clustering: [{ column: "k" }] });
    expect(ledger).toMatchObject({ rejected: 2, stored: 1 });
    expect(findings).toMatchObject([
      { code: "too-large", examples: [{ key: { id: "2" } }, { key: { id: "3" } }] },
    ]);
  });

  test("a large partition is a warning with a bucket to try", async () => {
    const src = ["k,c", ...Array.from({ length: 10_001 }, (_, c) => `1,${c}`), "2,0"].join("\n");
    const cells = Object.fromEntries([..."abdefghijl"].map((name) => [name, "int c"]));
    const table = { columns: { k: "int", c: "int", ...cells }, clustering: [{ column: "c" }] };
    const { status, findings, partitions } = await shaped({ src }, table);
    expect(status).toBe("checked");
    expect(partitions).toMatchObject({ count: 2, maxRows: 10_001, maxBytes: 4 + 10_001 * 11 * 4 });
    expect(partitions.largest.map(({ rows }) => rows)).toEqual([10_001, 1]);
    expect(partitions.histogram.at(-1)).toEqual({ upTo: 20_000, count: 1 });
    expect(findings).toMatchObject([
      { code: "large-partition", count: 1, examples: [{ key: { k: "1" } }] },
    ]);
    expect(findings[0].fix).toContain("% 3");
  });
});

describe("a static column", () => {
  const table = {
    columns: { k: "int", c: "int", s: "static decimal" },
    clustering: [{ column: "c" }],
  };

  test("with one value a partition passes", async () => {
    expect((await shaped({ src: "k,c,s\n1,1,5.0\n1,2,5.00\n2,1," }, table)).findings).toEqual([]);
  });

  test("with several, or with a null beside a value, stops the migration", async () => {
    const { status, findings } = await shaped(
      { src: "k,c,s\n1,1,5\n1,2,6\n2,1,7\n2,2,\n3,1,8" },
      table,
    );
    expect(status).toBe("blocked");
    expect(findings).toMatchObject([{ code: "static-conflict", count: 2 }]);
    expect(findings[0].examples.map(({ sources }) => sources.src.line).sort()).toEqual([
      2, 3, 4, 5,
    ]);
  });
});

describe("an unreadable value", () => {
  const files = { src: "k,n,keep\n1,5,y\n2,n/a,y\n3,n/a,n" };
  const sources = { src: { columns: [{ name: "n", type: "int" }] } };

  test("rejects its row, unless the filter has dropped that", async () => {
    const { ledger, rejects } = await shaped(
      files,
      { columns: { k: "int", n: "int n + 1" }, where: "keep = 'y'" },
      sources,
    );
    expect(ledger).toMatchObject({ filtered: 1, rejected: 1, stored: 1 });
    expect(rejects[0].reason).toBe('n: "n/a" cannot be read as int');
  });

  test("is not taken for a null by the filter", async () => {
    const { ledger } = await shaped(files, { columns: { k: "int" }, where: "n > 0" }, sources);
    expect(ledger).toMatchObject({ filtered: 0, rejected: 2, stored: 1 });
  });
});
