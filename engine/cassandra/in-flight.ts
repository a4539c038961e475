/** Bounds the requests under way, by number and by size. The driver has no back-pressure. */
export class InFlight {
  private requests = 0;
  private bytes = 0;
  private failure: { readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly limits: { readonly requests: number; readonly bytes: number }) {}

  get failed(): boolean {
    return this.failure !== undefined;
  }

  /** Runs `produce`, which adds requests. It ends, well or badly, only once all have ended. */
  async drive(produce: () => Promise<void>): Promise<void> {
    await produce().catch((error: unknown) => (this.failure ??= { error }));
    while (this.requests > 0) await this.oneEnded();
    if (this.failure) throw this.failure.error;
  }

  /** Starts a request as soon as there is room. It fails if an earlier request has. */
  async add(request: () => Promise<unknown>, bytes: number): Promise<void> {
    const full = () =>
      this.requests >= this.limits.requests ||
      (this.requests > 0 && this.bytes + bytes > this.limits.bytes);
    while (full() && !this.failure) await this.oneEnded();
    if (this.failure) throw this.failure.error;

    this.requests++;
    this.bytes += bytes;
    const ended = () => {
      this.requests--;
      this.bytes -= bytes;
      this.wake?.();
    };
    request().then(ended, (error: unknown) => {
      this.failure ??= { error };
      ended();
    });
  }

  private oneEnded(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }
}
