import { Scratch } from "./scratch";
import { cassandraAt } from "./stores";

/** For Vitest and Playwright alike. */
export const SHARED_FIXTURES = {
  // eslint-disable-next-line no-empty-pattern -- A runner reads a fixture's needs from this pattern.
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
};
