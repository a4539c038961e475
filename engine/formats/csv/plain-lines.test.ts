import { expect, test } from "vitest";
import { shaped } from "../../testing/harness";

const ROWS = 40_000;
/** What stands in place of some rows' usual line, and the name that it gives, if it is a row. */
const ODD = new Map([
  [9000, [(n) => `${n}|"a|b"|x`, "a|b"]],
  [9001, [(n) => `${n}|too|many|fields`]],
  [18_000, [() => "||"]],
  [18_001, [() => "id|name|unused"]],
  [27_000, [(n) => `${n}|NULL|x`, null]],
  [33_000, [(n) => `${n}||x`, null]],
  [33_001, [(n) => `${n}| é\\ #'\0 |`, " é\\ #'\0 "]],
]);

test.for([
  [",", "\n"],
  ["\t", "\r\n"],
])(
  "long stretches of plain lines are read as any others, split at %j and %j",
  async ([delimiter, end]) => {
    const all = Array.from({ length: ROWS }, (_, n) => n);
    const lines = all.map((n) => ODD.get(n)?.[0](n) ?? `${n}|name ${n}|${"x".repeat(20)}`);
    const src = ["id|name|unused", ...lines, `${ROWS}|last|x`].join(end).replaceAll("|", delimiter);
    const { rows, rejects, ledger } = await shaped(
      { src },
      {
        columns: { name: "text", id: "int" },
        partitionKey: ["id"],
        where: "1 / (id - 22222) <> 0",
      },
      { src: { nullText: "NULL" } },
    );
    const nameOf = (n) => (ODD.has(n) ? ODD.get(n)[1] : `name ${n}`);
    const stored = all.filter((n) => nameOf(n) !== undefined && n !== 22_222);
    expect(rows).toEqual([
      ...stored.map((n) => [nameOf(n)?.replace("|", delimiter) ?? null, String(n)]),
      ["last", String(ROWS)],
    ]);
    expect(rejects.map(({ sources }) => sources.src.line)).toEqual([9003, 22_224]);
    expect(ledger.read).toBe(ROWS - 1);
  },
);
