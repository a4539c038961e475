/** About this much of a load or of a source is done again after a crash. */
const DELAY_MS = 500;

/** Saves progress that comes too often to wait for: within a moment, and one save at a time. */
export class Soon {
  private timer: NodeJS.Timeout | undefined;
  private last: Promise<void> = Promise.resolve();
  private over = false;

  constructor(private readonly save: () => Promise<void>) {}

  ask(): void {
    if (this.over) return;
    this.timer ??= setTimeout(() => {
      this.last = this.last
        .then(() => {
          this.timer = undefined;
          return this.save();
        })
        // If the fault lasts, the save at the end of `around` tells of it.
        .catch(() => {});
    }, DELAY_MS);
  }

  /** Saves however `work` ends, and never later. If both fail, the failure is that of `work`. */
  async around(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      await this.now().catch(() => {});
      throw error;
    }
    await this.now();
  }

  private async now(): Promise<void> {
    this.over = true;
    clearTimeout(this.timer);
    await this.last;
    await this.save();
  }
}
