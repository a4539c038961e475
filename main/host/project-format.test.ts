import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { projectJsonSchema } from "../../app/project/json-schema";
import { SAMPLES } from "../samples/samples";
import { loadProject, projectText } from "./project-file";

/** As Widerow 0.1.0 saved it. It must never be changed: users have files like it. */
const STORED = "main/host/format-1/everything.widerow.json";
const stored = () => JSON.parse(readFileSync(STORED, "utf8"));
const fits = new Ajv({ strictTuples: false, allowUnionTypes: true }).compile(projectJsonSchema());

test("a project that was saved in format 1 opens, and is saved again with nothing lost", async () => {
  const { project } = await loadProject(STORED);
  expect(JSON.parse(projectText(project))).toEqual(stored());
});

test("the JSON Schema admits the stored project, the samples and the manual's example", () => {
  const [, example] = /```json\n(.*?)```/s.exec(readFileSync("docs/project-file.md", "utf8"));
  for (const project of [stored(), JSON.parse(example), ...SAMPLES.map((one) => one.project)]) {
    expect([fits(project), fits.errors]).toEqual([true, null]);
  }
});

test.each([
  ["/tables/staff", (file) => (file.tables.staff.partitonKey = ["employee_id"])],
  ["/connections/hr", (file) => (file.connections.hr.password = "x")],
  ["/tables/usage/ttl/seconds", (file) => (file.tables.usage.ttl.seconds = 0)],
  ["/tables/staff_by_dept/accept/0", (file) => (file.tables.staff_by_dept.accept = ["nulls"])],
  [
    "/tables/staff/columns/1/nest/fields/1/nest/collection",
    (file) => (file.tables.staff.columns[1].nest.fields[1].nest.collection = "bag"),
  ],
])("the JSON Schema finds a mistake at %s", (place, spoil) => {
  const file = stored();
  spoil(file);
  fits(file);
  expect(fits.errors.map(({ instancePath }) => instancePath)).toContain(place);
});
