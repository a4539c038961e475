import fc from "fast-check";
import { expect, test } from "vitest";
import { readSelect } from "./oracle-select";

test.each([
  "select * from t",
  "(SELECT 1 FROM dual) UNION ALL (SELECT 2 FROM dual)",
  "WITH function AS (SELECT 1 x FROM dual) SELECT x FROM function",
  "SELECT /*+ parallel(4) */ 'it''s; FOR UPDATE', q'[don't ) @x]', nq'!a';!' FROM t",
  "SELECT a.x, utl_rate, ctx_id FROM a, b WHERE a.x = b.x(+)",
  'SELECT "for update", "a;b", größe FROM t',
  "SELECT dbms_lob.substr(c, 10), SUM(n) FROM t PIVOT (MAX(n) FOR m IN (1, 2))",
  "SELECT 1 -- don't\r\nFROM t",
])("%s is taken as it is", (query) => {
  expect(readSelect(query)).toEqual({ text: query });
});

test("what tools put after a statement is left off", () => {
  expect(readSelect(" SELECT 1 FROM t; -- done\n/\n").text).toBe("SELECT 1 FROM t");
});

test.each([
  ["", "must be a SELECT"],
  ["DELETE FROM t", "must be a SELECT"],
  ["/* SELECT */ BEGIN NULL; END;", "must be a SELECT"],
  ["SELECT 1 FROM t; DROP TABLE t", "one statement"],
  ["SELECT * FROM t FOR/**/update nowait", "FOR UPDATE"],
  ["SELECT * FROM t WHERE x=1FOR UPDATE", "FOR UPDATE"],
  ["SELECT q'{'}' FROM t FOR UPDATE --'", "FOR UPDATE"],
  ["WITH FUNCTION f RETURN NUMBER IS BEGIN RETURN 1; END; SELECT f FROM dual", "PL/SQL"],
  ['SELECT s . "NEXTVAL" FROM dual', "NEXTVAL"],
  ["SELECT * FROM t@elsewhere", "database link"],
  ['SELECT sys."UTL_HTTP" . request(u) FROM t', "packages"],
  ["SELECT dbms_lob.fileexists(f) FROM t", "packages"],
  ["SELECT httpuritype(u).getclob() FROM t", "file or an address"],
  ["SELECT * FROM EXTERNAL ((x NUMBER) LOCATION ('a'))", "file or an address"],
  ["SELECT 1 FROM t) a, (SELECT 1 FROM t", "parentheses"],
  ["SELECT 'a FROM t", "without its end"],
  ["SELECT 1 FROM t /* a", "without its end"],
  ["SELECT 1 --\r, 2\nFROM t", "control characters"],
])("%j is refused", (query, refusal) => {
  expect(readSelect(query).refusal).toContain(refusal);
});

test("no text inside a literal or a comment changes the verdict", () => {
  const pieces = fc.constantFrom(..."'\"();@/*-[]q\n".split(""), " FOR UPDATE ", "--", "utl_x.");
  const property = fc.property(fc.array(pieces), (parts) => {
    const text = parts.join("");
    const query = `SELECT '${text.replaceAll("'", "''")}', q'#${text}#' /* ${text.replaceAll("/", "")} */ FROM t`;
    expect(readSelect(query).refusal).toBeUndefined();
    expect(readSelect(`${query} FOR UPDATE`).refusal).toContain("FOR UPDATE");
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
