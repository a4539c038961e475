import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix, win32 } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { diskStore } from "./disk";
import { findFiles } from "./matching";

describe("a link to nothing", () => {
  function storeWithLink() {
    const root = mkdtempSync(join(tmpdir(), "widerow-unit-"));
    onTestFinished(() => rmSync(root, { recursive: true }));
    writeFileSync(join(root, "a.csv"), "id\n1\n");
    symlinkSync(join(root, "unmounted"), join(root, "b.csv"));
    return diskStore(root);
  }

  test.each([".", "*.csv", "**", "*/part-0"])("is an error, where the path is %s", async (path) => {
    await expect(findFiles(storeWithLink(), path)).rejects.toThrow(
      /b\.csv cannot be read: it is a link to nothing/,
    );
  });

  test("is let be by a wildcard that leaves it out", async () => {
    expect(await findFiles(storeWithLink(), "a*")).toMatchObject([{ path: "a.csv" }]);
  });

  test("keeps no folder from being listed, even where it leads to itself", async () => {
    const store = storeWithLink();
    symlinkSync("loop", store.locate("loop"));
    const names = (await store.list(".")).map(({ name }) => name);
    expect(names.sort()).toEqual(["a.csv", "b.csv", "loop"]);
  });
});

test.each([
  ["exports\\dt=1\\*.csv", "C:\\work\\exports\\dt=1\\a.csv"],
  ["..\\*.csv", "C:\\a.csv"],
  ["C:\\*.csv", "C:\\a.csv"],
  ["D:/data/*.csv", "D:\\data\\a.csv"],
  ["\\\\server\\share\\*.csv", "\\\\server\\share\\a.csv"],
  ["//server/share/data/*.csv", "\\\\server\\share\\data\\a.csv"],
])("on Windows, %s finds %s", async (written, expected) => {
  const disk = diskStore("C:\\work", win32);
  const isFolder = (path) => disk.locate(path) === win32.dirname(expected);
  const store = {
    ...disk,
    stat: async (path) => (isFolder(path) ? { name: "", folder: true, size: 0 } : undefined),
    list: async () => [{ name: "a.csv", folder: false, size: 1 }],
  };
  const found = await findFiles(store, disk.pathOf(written));
  expect(found.map(({ path }) => disk.locate(path))).toEqual([expected]);
});

test("elsewhere a backslash is a part of a name, and a path with one gets a hint", async () => {
  const store = diskStore(tmpdir(), posix);
  await expect(findFiles(store, store.pathOf("widerow-none\\a.csv"))).rejects.toMatchObject({
    problem: { code: "not-found", hint: "Write / between the folders of a path." },
  });
});
