import * as files from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { writeWhole } from "./home";

vi.mock("node:fs/promises", { spy: true });

const folder = await files.mkdtemp(join(tmpdir(), "widerow-unit-"));
afterAll(() => files.rm(folder, { recursive: true }));

test.skipIf(process.platform === "win32")("a file gets its mode whatever the umask", async () => {
  const before = process.umask(0o077);
  onTestFinished(() => void process.umask(before));
  await writeWhole(join(folder, "shared"), "text", 0o664);
  expect((await files.stat(join(folder, "shared"))).mode & 0o777).toBe(0o664);
});

test("a file that another program has open for a moment is still replaced", async () => {
  const busy = Object.assign(new Error("operation not permitted"), { code: "EPERM" });
  vi.mocked(files.rename).mockRejectedValueOnce(busy).mockRejectedValueOnce(busy);
  await writeWhole(join(folder, "busy"), "new");
  expect(await files.readFile(join(folder, "busy"), "utf8")).toBe("new");
});
