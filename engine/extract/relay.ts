/** DuckDB folds its log into its file only at a commit beside which nothing else writes. */
const ALONE_EVERY = 8;

/** Runs loads two at a time, and lets them take effect in their order. None does after a failure. */
export class Relay {
  private last: Promise<void> = Promise.resolve();
  /** What the next load must wait for before it starts. */
  private opening: Promise<void> = Promise.resolve();
  private loads = 0;
  private failure: { readonly error: unknown } | undefined;

  /** `load` must await `turn` before it commits. One that is `heavy` has the memory to itself. */
  add(load: (turn: () => Promise<void>) => Promise<void>, heavy: boolean): void {
    const before = this.last;
    const alone = heavy || ++this.loads % ALONE_EVERY === 0;
    const turn = () => before.then(() => this.throwIfFailed());
    this.last = (alone ? before : this.opening)
      .then(() => load(turn))
      .catch(async (error: unknown) => {
        await before;
        this.failure ??= { error };
      })
      .then(() => before);
    this.opening = alone ? this.last : before;
  }

  /** Resolves once all loads so far have ended, well or badly. */
  idle(): Promise<void> {
    return this.last;
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }
}
