import { setTimeout as pause } from "node:timers/promises";
import { Failure, messageOf } from "../app/failure";

/** How long a server may say nothing before its connection counts as lost. */
export const SILENCE_MS = 60_000;
export const SILENT = "it was silent for a minute";

/** Long enough, in all, for a namenode's failover or a gateway's restart. */
const PAUSES_MS = [0, 200, 1000, 4000, 10_000];

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was cut",
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name could not be looked up",
  ETIMEDOUT: "the connection timed out",
  EHOSTUNREACH: "there is no route to the host",
  ENETUNREACH: "there is no route to the host",
};

/** An error's code and message, since drivers tell the cause in either. */
export function errorText(error: unknown): string {
  return `${(error as { code?: unknown } | undefined)?.code} ${messageOf(error)}`;
}

/** Says in one line why a server was not reached, whichever driver met the error. */
export function networkCause(error: unknown): string {
  const known = Object.entries(CAUSES).find(([code]) => errorText(error).includes(code));
  if (known) return `${known[1]} (${known[0]})`;
  const line = messageOf(error).split("\n")[0] ?? "";
  // OpenSSL wraps its few words in numbers and the names of its source files.
  return /:SSL routines:[^:]*:([^:]+)/.exec(line)?.[1] ?? line;
}

/** Waits for `work`, but no longer than the run lasts: not every driver call can be cancelled. */
export function untilStopped<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = () => reject(signal.reason);
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

/** Counts the faults of one piece of work since it last got somewhere. */
export class Patience {
  private faults = 0;

  constructor(private readonly signal: AbortSignal) {}

  /** Waits before another try, or says that there have been `most` in vain. */
  async allowsRetry(most = PAUSES_MS.length): Promise<boolean> {
    this.signal.throwIfAborted();
    if (this.faults >= most) return false;
    await pause(PAUSES_MS[this.faults++], undefined, { signal: this.signal });
    return true;
  }

  renew(): void {
    this.faults = 0;
  }
}

/** A fault of the way to a server, which may pass, and not the server's refusal. */
export function isOutage(error: unknown): boolean {
  return !(error instanceof Failure) || error.problem.code === "unreachable";
}
