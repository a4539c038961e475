import { expect, test } from "vitest";
import { layoutOf } from "../../app/cql/layout";
import { columns } from "../testing/harness";
import { Batcher } from "./batches";

const layout = layoutOf({
  columns: columns({ a: "int", b: "int", v: "blob" }),
  partitionKey: ["a", "b"],
  clustering: [],
});

function sizes(rows) {
  const batcher = new Batcher(layout, undefined);
  return [...rows.map((row) => batcher.add(row)), batcher.finish()]
    .filter(Boolean)
    .map((batch) => batch.rows.length);
}

test("a batch holds one partition only", () => {
  expect(
    sizes([
      [1, 1, null],
      [1, 1, null],
      [1, 2, null],
      [2, 2, null],
    ]),
  ).toEqual([2, 1, 1]);
});

test("a long partition is split by rows and by bytes", () => {
  expect(sizes(Array(250).fill([1, 1, null]))).toEqual([100, 100, 50]);
  expect(sizes(Array(5).fill([1, 1, new Uint8Array(100_000)]))).toEqual([2, 2, 1]);
});
