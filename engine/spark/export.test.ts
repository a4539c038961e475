import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseProject } from "../../app/project/parse";
import { scratchDesigner } from "../testing/designer";
import { columns } from "../testing/harness";

const { folder, designer } = scratchDesigner();
for (const month of ["01", "02"]) {
  mkdirSync(join(folder, "src", `month=${month}`), { recursive: true });
  writeFileSync(join(folder, "src", `month=${month}`, "part.csv"), "id,name\n1,Ada\n2,Bao\n");
}

function exported(edit) {
  const file = {
    format: 1,
    name: "People",
    connections: { disk: { kind: "files" }, ring: { kind: "cassandra", hosts: ["ring.example"] } },
    sources: { src: { connection: "disk", path: "src" } },
    target: { connection: "ring", keyspace: "k" },
    tables: { t: { from: "src", columns: columns({ id: "int" }), partitionKey: ["id"] } },
  };
  edit(file);
  const project = parseProject(JSON.stringify(file), "test");
  return designer.answer("sparkJob", {}, { project, projectFolder: folder, secrets: {} });
}

test("a project that points editors to its JSON Schema gives the same job", async () => {
  const plain = await exported(() => {});
  expect(plain.job.python).toContain('Column("id", "int", Formula(');
  expect(await exported((file) => (file.$schema = "./widerow.schema.json"))).toEqual(plain);
});

test.each([
  ["target.rate", (file) => (file.target.rate = 5)],
  ["connections.ring.tls", (file) => (file.connections.ring.tls = { verify: false })],
  ["sources.src.footerLines", (file) => (file.sources.src.footerLines = 1)],
  ["sources.src.timeZone", (file) => (file.sources.src.timeZone = "CET")],
  [
    "sources.src.columns[0].decimal",
    (file) => (file.sources.src.columns = [{ name: "id", decimal: "," }]),
  ],
  ["tables.t.where", (file) => (file.tables.t.where = "reverse(name) = 'adA'")],
])("what the job would not heed is refused at %s, and no job is written", async (place, edit) => {
  expect(await exported(edit)).toEqual({ refusals: [{ place, what: expect.any(String) }] });
});

test("folders such as month=01 are compared with a number as numbers", async () => {
  const { job } = await exported((file) => (file.tables.t.where = "month >= 2"));
  expect(job.python).toContain('only=[("month", ">=", [2])]');
});
