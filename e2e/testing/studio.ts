import { resolve } from "node:path";
import { _electron, test as base, expect } from "@playwright/test";
import { Scratch } from "./scratch";
import { cassandraAt } from "./stores";

/** The fixtures of the window's tests. Any error in the page fails the test that caused it. */
export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async scratch({}, use) {
    const scratch = new Scratch();
    await use(scratch);
    scratch.remove();
  },
  // eslint-disable-next-line no-empty-pattern -- as above
  async ring({}, use) {
    const ring = cassandraAt();
    await use(ring);
    await ring.client.shutdown();
  },
  async launch({ scratch }, use) {
    const opened = [];
    await use(async (args = [], env = {}) => {
      const app = await _electron.launch({
        executablePath: process.env.WIDEROW_ELECTRON,
        args: [resolve("dist/electron.cjs"), "--disable-background-networking", ...args],
        env: { ...process.env, WIDEROW_HOME: scratch.home, ...env },
      });
      const page = await app.firstWindow();
      const errors = [];
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      opened.push({ app, errors });
      return {
        app,
        page,
        errors,
        button: (name) => page.getByRole("button", { name, exact: true }),
      };
    });
    for (const { app } of opened) await app.close();
    expect(opened.flatMap(({ errors }) => errors)).toEqual([]);
  },
});
