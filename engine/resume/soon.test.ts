import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Soon } from "./soon";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test("many steps in a moment are saved once, and the end is saved too", async () => {
  const save = vi.fn(async () => {});
  const saving = new Soon(save);
  await saving.around(async () => {
    for (let step = 0; step < 100; step++) saving.ask();
    await vi.runAllTimersAsync();
    expect(save).toHaveBeenCalledTimes(1);
  });
  expect(save).toHaveBeenCalledTimes(2);
});

test("a step that ends after the work has failed is not saved into a closed workspace", async () => {
  const save = vi.fn(() => Promise.reject(new Error("the disk is full")));
  const saving = new Soon(save);
  const failing = saving.around(() => Promise.reject(new Error("the source has gone")));
  await expect(failing).rejects.toThrow("the source has gone");
  saving.ask();
  await vi.runAllTimersAsync();
  expect(save).toHaveBeenCalledTimes(1);
});
