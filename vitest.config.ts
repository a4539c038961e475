import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** These take by far the longest, whatever the size of their files, so they start first. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) =>
      Number(/(local-cassandra|spark|install)\.test\.ts$/.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["{app,engine,main,scripts}/**/*.test.ts"],
          testTimeout: 120_000,
        },
      },
      {
        test: {
          name: "integration",
          include: ["e2e/cli/*.test.ts"],
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
      { test: { name: "cluster", include: ["e2e/cluster/*.test.ts"], testTimeout: 600_000 } },
    ],
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
  },
});
