import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "e2e/window",
  workers: 2,
  reporter: "list",
  forbidOnly: true,
  timeout: 360_000,
  expect: { timeout: 30_000 },
});
