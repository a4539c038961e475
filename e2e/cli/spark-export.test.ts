import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { nest, table } from "../testing/scratch";
import { exported } from "../testing/spark";

test("what the job cannot do is refused by name and place, all at once", async ({ scratch }) => {
  const src = scratch.file("a.csv", "id,v\n1,a\n");
  const out = join(scratch.folder, "out");
  const refusal = async () => {
    const { exit, stdout, stderr } = await scratch.cli(["spark", scratch.path, "--out", out]);
    expect([exit, existsSync(out)]).toEqual([2, false]);
    return stdout + stderr;
  };
  const columns = {
    id: "int",
    a: "text regexp_replace(v, 'a', 'b')",
    b: "inet v",
    c: "text strftime(DATE '2024-01-01', '%j')",
    d: nest("src", ["src.id", "child.id"], { v: "text" }, { as: "child", frozen: false }),
  };
  const json = scratch.file("a.json", '{"id":1}\n');
  scratch.project(
    { src, json },
    { t: table("src", ["id"], columns), u: table("json", ["id"], { id: "int" }) },
  );
  const told = await refusal();
  for (const part of [
    "regexp_replace() (tables.t.columns[1].value)",
    "the type inet (tables.t.columns[2].type)",
    "%j in the pattern '%j' (tables.t.columns[3].value)",
    "a list that is not frozen (tables.t.columns[4].nest)",
    "the format json, as in a.json (sources.json)",
  ]) {
    expect(told).toContain(part);
  }

  scratch.project({ src: { ...src, footerLines: 1 } }, { t: table("src", ["id"], { id: "int" }) });
  expect(await refusal()).toContain('the setting "footerLines" (sources.src.footerLines)');
});

test("a project's names and text stay data in the job", async ({ scratch }) => {
  const odd = `"""' + __import__("os") + '\\\n\u202e\u{1f600}{x}`;
  const columns = { id: "int", [odd]: { type: "text", value: `'${odd.replaceAll("'", "''")}'` } };
  scratch.project({ [odd]: scratch.file("a.csv", "id\n1\n") }, { t: table(odd, ["id"], columns) });
  const job = await exported(scratch);
  const inspect = `
import ast, json, sys
body = ast.parse(open(sys.argv[1], encoding="utf-8").read()).body
plan = list(ast.walk(body[-2].value))
defined = [node.name for node in body if hasattr(node, "name")]
defined += [one.id for node in body for one in getattr(node, "targets", []) if hasattr(one, "id")]
print(json.dumps({
    "texts": [node.value for node in plan if isinstance(node, ast.Constant)],
    "strangers": [node.id for node in plan if isinstance(node, ast.Name) and node.id not in defined],
    "twice": [name for name in defined if defined.count(name) > 1]}))`;
  const { texts, ...names } = JSON.parse(
    execFileSync("python3", ["-c", inspect, job], { encoding: "utf8" }),
  );
  // The source, the table's source and alias, the alias of id, the column, and the constant.
  expect(texts.filter((text) => text === odd)).toHaveLength(6);
  expect(names).toEqual({ strangers: [], twice: [] });
  expect(readFileSync(job, "utf8")).not.toContain("\u202e");
});

test("a local run that cannot fit on the disk says so, and points to Spark", async ({
  scratch,
}) => {
  const src = scratch.file("huge.csv", `id,v\n${"1,a\n".repeat(100_000)}`);
  // A sparse file, which takes no room.
  truncateSync(join(scratch.folder, "huge.csv"), 15e12);
  scratch.project({ src }, { t: table("src", ["id"], { id: "int", v: "text" }) });
  const { exit, error } = await scratch.report("check");
  expect([exit, error.code]).toEqual([1, "workspace"]);
  expect(error.message).toMatch(/needs about [\d.,]+ [GT]B of disk/);
  expect(error.hint).toContain("widerow spark");
});
