import { expect, test } from "vitest";
import { sqlCompletions, statementSpans } from "./editing";

test("a script is split at semicolons outside its strings, names and comments", () => {
  const script = `;-- a;\nSELECT ';', "a;b", 7 // 2; /* ; */ SELECT 2\n-- end;`;
  expect(statementSpans(script).map(({ start, end }) => script.slice(start, end))).toEqual([
    `SELECT ';', "a;b", 7 // 2;`,
    "SELECT 2",
  ]);
});

test("completion offers sources after FROM, and an alias's own columns after its dot", () => {
  const project = {
    sources: { emp: { table: "HR.EMPLOYEES" }, dept: { table: "HR.DEPARTMENTS" } },
  };
  const described = (...names) => ({ columns: names.map((name) => ({ name, type: "text" })) });
  const descriptions = new Map([
    ["emp", described("id", "Last Name", "order", "check")],
    ["dept", described("city")],
  ]);
  const at = (text) =>
    sqlCompletions(text.replace("|", ""), text.indexOf("|"), project, descriptions)
      .filter(({ kind }) => kind === "table" || kind === "column")
      .map(({ insert }) => insert);
  expect(at("SELECT * FROM d|")).toEqual(["emp", "dept"]);
  expect(at("SELECT e.i| FROM hr.employees e, dept")).toEqual([
    "id",
    '"Last Name"',
    '"order"',
    '"check"',
  ]);
  expect(at("SELECT 1 FROM emp; SELECT * FROM dept WHERE |")).toEqual(["city"]);
});
