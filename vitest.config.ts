import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** The local Cassandra's test is short to read and by far the longest to run, so it starts first. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(moduleId.endsWith("local-cassandra.test.ts"));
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
          testTimeout: 60_000,
        },
      },
      {
        test: {
          name: "integration",
          include: ["e2e/cli/*.test.ts"],
          testTimeout: 240_000,
          hookTimeout: 240_000,
        },
      },
      { test: { name: "cluster", include: ["e2e/cluster/*.test.ts"], testTimeout: 600_000 } },
    ],
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
  },
});
