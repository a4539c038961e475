import { resolve } from "node:path";
import { _electron, chromium, test as base, expect } from "@playwright/test";
import { served } from "./served";
import { SHARED_FIXTURES } from "./shared-fixtures";
import { StudioDriver } from "./studio-driver";

/** The fixtures of the window's tests. */
export const test = base.extend({
  ...SHARED_FIXTURES,
  /** Any error in a watched page fails the test that caused it. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async watch({}, use) {
    const errors = [];
    await use((page) => {
      page.setDefaultTimeout(30_000);
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      return { page, errors, studio: new StudioDriver(page) };
    });
    expect(errors).toEqual([]);
  },
  async launch({ scratch, watch }, use) {
    const opened = [];
    await use(async (args = [], env = {}) => {
      const app = await _electron.launch({
        executablePath: process.env.WIDEROW_ELECTRON,
        args: [resolve("dist/electron.cjs"), "--disable-background-networking", ...args],
        env: { ...process.env, WIDEROW_HOME: scratch.home, ...env },
      });
      opened.push(app);
      return { app, ...watch(await app.firstWindow()) };
    });
    for (const app of opened) await app.close();
  },
  /** The studio as `widerow serve` shows it, in Chromium. */
  async served({ scratch, watch }, use) {
    base.skip(!process.env.TEST_CHROMIUM);
    const server = await served(scratch, [], { WIDEROW_SECRET_HR: undefined });
    const browser = await chromium.launch({
      executablePath: process.env.TEST_CHROMIUM,
      args: ["--disable-quic"],
    });
    const watched = watch(await browser.newPage());
    await watched.page.goto(server.address);
    await use(watched);
    await browser.close();
    await server.stop();
  },
});
