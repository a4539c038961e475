import { expect, test } from "vitest";
import { fieldColumns } from "./json-fields";

test("a field becomes a column of its own name, whatever characters its path has", () => {
  const fields = [
    { path: ["a/b's", "x~"], type: "text" },
    { path: ["Id"], type: "bigint", cast: "BIGINT" },
  ];
  expect(fieldColumns("s.body", fields, ["id"])).toMatchObject([
    { name: "a_b_s_x", type: "text", value: "json_extract_string(s.body, '/a~1b''s/x~0')" },
    { name: "id_2", type: "bigint", value: "CAST(json_extract_string(s.body, '/Id') AS BIGINT)" },
  ]);
});
