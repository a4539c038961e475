import { expect, test } from "vitest";
import { parseProject } from "../project/parse";
import { fixesFor } from "./fixes";

const columns = [
  { name: "sensor", cqlType: "text" },
  { name: "taken", cqlType: "timestamp" },
  { name: "sent", cqlType: "timestamp" },
];

test.each([
  [[], ["Keep the latest by taken", "Keep the last in the file"]],
  [["taken"], ["Keep the latest by sent", "Keep the last in the file"]],
  [["taken", "sent"], ["Keep the last in the file"]],
])("a collision under the clustering %j is settled only by a time outside it", (times, labels) => {
  const project = parseProject(
    JSON.stringify({
      format: 1,
      name: "Readings",
      connections: { disk: { kind: "files" }, local: { kind: "local" } },
      sources: { log: { connection: "disk", path: "log.csv" } },
      target: { connection: "local", keyspace: "plant" },
      tables: {
        readings: {
          from: "log",
          columns: columns.map(({ name, cqlType }) => ({
            name,
            type: cqlType,
            value: `log.${name}`,
          })),
          partitionKey: ["sensor"],
          clustering: times.map((column) => ({ column })),
        },
      },
    }),
    "test",
  );
  const fixes = fixesFor(project, "readings", { code: "key-collision" }, { columns });
  expect(fixes.map(({ label }) => label)).toEqual(labels);
});
