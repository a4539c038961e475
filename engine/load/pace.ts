const REQUESTS = { least: 2, first: 32, most: 256 };
/** An answer that takes longer says that requests are queueing: the server gives up at 2 seconds. */
const SLOW_MS = 300;

/**
 * Bounds the requests under way, since the driver has no back-pressure. The bound grows while
 * answers are quick, shrinks when they are slow, and halves when the cluster does not cope.
 */
export class Pace {
  limit = REQUESTS.first;
  private running = 0;
  private readonly waiting: (() => void)[] = [];
  private cutAt = -Infinity;

  constructor(private readonly clock = () => performance.now()) {}

  /** Resolves when there is room for one more. `leave` must follow. */
  enter(): Promise<void> | undefined {
    if (this.running >= this.limit) return new Promise((resolve) => this.waiting.push(resolve));
    this.running++;
    return undefined;
  }

  leave(): void {
    this.running--;
    while (this.running < this.limit && this.waiting.length > 0) {
      this.running++;
      this.waiting.shift()?.();
    }
  }

  /** Makes one attempt at a request, and learns from how it ends. */
  async timed<T>(request: () => Promise<T>): Promise<T> {
    const started = this.clock();
    try {
      const answer = await request();
      if (this.clock() - started > SLOW_MS) this.cut(0.75, started);
      else this.limit = Math.min(REQUESTS.most, this.limit + 1 / this.limit);
      return answer;
    } catch (error) {
      this.cut(0.5, started);
      throw error;
    }
  }

  /** All requests that met one pause of the server count as one. */
  private cut(factor: number, started: number): void {
    if (started < this.cutAt) return;
    this.limit = Math.max(REQUESTS.least, this.limit * factor);
    this.cutAt = this.clock();
  }
}
