import js from "@eslint/js";
import hooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const FOLDERS = ["app", "engine", "main", "renderer", "e2e", "scripts"];
const NODE = { regex: "^node:", message: "This folder has no Node." };
const ELECTRON = { regex: "^electron(/|$)", message: "Only main/electron may use Electron." };
const DRIVERS = {
  regex: "^(@duckdb/|oracledb$|cassandra-driver$)",
  message: "Only the engine touches rows.",
};
const RAW_IPC = {
  regex: "^electron$",
  importNames: ["ipcMain", "ipcRenderer"],
  message: "Add a call to app/host-contract.ts instead.",
};

/** One row of the import table in docs/architecture.md. */
function row(files, allowed, ...banned) {
  const others = FOLDERS.filter((folder) => !allowed.includes(folder));
  const folders = {
    regex: `^(\\.\\./)+(${others.join("|")})/`,
    message: `This folder may import only from: ${allowed.join(", ")}.`,
  };
  return {
    files: [files],
    rules: { "no-restricted-imports": ["error", { patterns: [folders, ...banned] }] },
  };
}

export default defineConfig(
  { ignores: ["dist", "release", "test-results"] },
  js.configs.recommended,
  ts.configs.strict,
  {
    files: ["**/*.{ts,tsx}"],
    ignores: ["**/*.{test,spec}.ts", "**/testing/**", "*.config.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: ["scripts/run.js"],
    languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } },
  },
  { files: ["renderer/**/*.tsx"], extends: [hooks.configs.flat.recommended] },
  {
    rules: {
      // An import that is computed, or made later, would get past the table.
      "no-restricted-syntax": [
        "error",
        { selector: "ImportExpression[source.value=/^\\.\\./]", message: "Import it at the top." },
        {
          selector: "JSXAttribute[name.name='dangerouslySetInnerHTML']",
          message: "Text stays text.",
        },
      ],
    },
  },
  row("app/**", ["app"], NODE, ELECTRON, DRIVERS),
  row("engine/**", ["engine", "app"], ELECTRON),
  row("main/**", ["main", "app"], ELECTRON, DRIVERS),
  row("main/electron/**", ["main", "app"], DRIVERS, RAW_IPC),
  row("main/electron/{studio-app,preload}.ts", ["main", "app"], DRIVERS),
  row("renderer/**", ["renderer", "app"], NODE, ELECTRON, DRIVERS),
  row("e2e/**", ["e2e", "app"], ELECTRON),
);
