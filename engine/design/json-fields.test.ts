import { expect, test } from "vitest";
import { jsonFields } from "./json-fields";

test("fields are found at any depth, in the type that holds all their values", () => {
  const texts = [
    '{"n":1,"o":{"at":"2024-01-31T10:00:00Z"},"code":"007"}',
    '{"n":1.5,"tiny":1e-30}',
  ];
  const bytes = texts.map((text) => `0x${Buffer.from(text).toString("hex")}`);
  expect(jsonFields("blob", [...bytes, null, "0xff"])).toEqual([
    { path: ["n"], type: "decimal", cast: "DECIMAL(38,18)" },
    { path: ["o", "at"], type: "timestamp", cast: "TIMESTAMPTZ" },
    { path: ["code"], type: "text" },
    { path: ["tiny"], type: "decimal" },
  ]);
});

test("text that is seldom JSON has no fields", () => {
  expect(jsonFields("text", ['{"a":1}', "b", "{c}"])).toBeUndefined();
});
