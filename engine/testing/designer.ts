import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { parseProject } from "../../app/project/parse";
import { Designer } from "../design/designer";

/** A designer for one file of tests, whose connection `disk` is a scratch folder. */
export function scratchDesigner() {
  const folder = mkdtempSync(join(tmpdir(), "widerow-unit-"));
  const designer = new Designer(join(folder, "workspace"), () =>
    Promise.reject(new Error("no target")),
  );
  afterAll(async () => {
    await designer.close();
    rmSync(folder, { recursive: true, force: true });
  });

  function contextWith(sources, tables = {}) {
    const project = {
      format: 1,
      name: "test",
      connections: { disk: { kind: "files" }, local: { kind: "local" } },
      sources,
      target: { connection: "local", keyspace: "k" },
      tables,
    };
    return {
      project: parseProject(JSON.stringify(project), "test"),
      projectFolder: folder,
      secrets: {},
    };
  }
  return { folder, designer, contextWith };
}
