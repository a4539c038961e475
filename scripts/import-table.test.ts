import { ESLint } from "eslint";
import { expect, test } from "vitest";

const eslint = new ESLint({
  ruleFilter: ({ ruleId }) => ruleId === "no-restricted-imports",
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
});

test.each([
  ["app/x.ts", "../engine/job", false],
  ["app/cql/x.ts", "node:fs", false],
  ["engine/shape/x.ts", "../../main/host/home", false],
  ["engine/x.ts", "electron", false],
  ["engine/shape/x.ts", "../../app/words", true],
  ["main/host/x.ts", "../../engine/job", false],
  ["main/host/x.ts", "electron", false],
  ["main/cli/x.ts", "@duckdb/node-api", false],
  ["main/electron/main.ts", "electron", true],
  ["renderer/x.ts", "../main/host/studio", false],
  ["e2e/cli/x.ts", "../../engine/values/codecs", false],
])("%s importing %s is allowed: %s", async (filePath, module, allowed) => {
  const [{ messages }] = await eslint.lintText(`import "${module}";`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(allowed ? [] : ["no-restricted-imports"]);
});
