import { messageOf } from "../app/failure";

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was cut",
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name could not be looked up",
  ETIMEDOUT: "the connection timed out",
  EHOSTUNREACH: "there is no route to the host",
  ENETUNREACH: "there is no route to the host",
};

/** Says in one line why a server was not reached, whichever driver met the error. */
export function networkCause(error: unknown): string {
  const text = `${(error as { code?: unknown } | undefined)?.code} ${messageOf(error)}`;
  const known = Object.entries(CAUSES).find(([code]) => text.includes(code));
  return known ? `${known[1]} (${known[0]})` : (messageOf(error).split("\n")[0] ?? "");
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
