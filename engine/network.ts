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
