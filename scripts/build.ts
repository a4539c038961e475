import { writeFileSync } from "node:fs";
import react from "@vitejs/plugin-react";
import { build as bundle } from "esbuild";
import { build as buildPages } from "vite";
import { dependencies } from "../package.json";
import { noticesFor } from "./notices";

/** The oldest runtime that the tests run the window on is Electron 25. */
const TARGETS = { node: "node18", pages: "chrome114" };

const { metafile } = await bundle({
  entryPoints: {
    cli: "main/cli/main.ts",
    electron: "main/electron/main.ts",
    preload: "main/electron/preload.ts",
    keeper: "main/local-cassandra/keeper-main.ts",
    engine: "engine/worker.ts",
    design: "engine/design/worker.ts",
    crew: "engine/crew/worker.ts",
  },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  format: "cjs",
  loader: { ".py": "text" },
  mainFields: ["module", "main"],
  target: TARGETS.node,
  // Whatever else is imported is bundled, and so stands among the devDependencies.
  external: ["electron", ...Object.keys(dependencies)],
  metafile: true,
  logLevel: "warning",
});

await bundle({
  entryPoints: { carrier: "main/serve/page/carrier.ts" },
  outdir: "dist",
  bundle: true,
  format: "iife",
  target: TARGETS.pages,
  logLevel: "warning",
});

const inPages: string[] = [];
await buildPages({
  root: "renderer",
  configFile: false,
  plugins: [
    react(),
    {
      name: "inputs",
      buildEnd() {
        inPages.push(...this.getModuleIds());
      },
    },
  ],
  logLevel: "warn",
  build: {
    outDir: "../dist/renderer",
    emptyOutDir: true,
    target: TARGETS.pages,
    modulePreload: { polyfill: false },
    // The page comes from the disk or over loopback, where one large script costs nothing.
    chunkSizeWarningLimit: 4000,
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
});

writeFileSync("dist/notices.txt", noticesFor([...Object.keys(metafile.inputs), ...inPages]));
