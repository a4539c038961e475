const AT_ONCE = 16;

/** Maps items a few at a time. It fails as the earliest item does, once none is under way. */
export async function sideBySide<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let at = 0; at < items.length; at += AT_ONCE) {
    for (const outcome of await Promise.allSettled(items.slice(at, at + AT_ONCE).map(work))) {
      if (outcome.status === "rejected") throw outcome.reason;
      results.push(outcome.value);
    }
  }
  return results;
}
