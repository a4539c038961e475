import { setTimeout as pause } from "node:timers/promises";
import { errors, types } from "cassandra-driver";

/** How long one request is tried for. A fault that lasts longer ends the run. */
const PATIENCE_MS = 60_000;
const LONGEST_PAUSE_MS = 4000;

const { overloaded, unavailableException, isBootstrapping, writeTimeout, readTimeout } =
  types.responseErrorCodes;
const PASSING_CODES = [
  overloaded,
  unavailableException,
  isBootstrapping,
  writeTimeout,
  readTimeout,
];

function mayPass(error: unknown): boolean {
  if (error instanceof errors.ResponseError) return PASSING_CODES.includes(error.code);
  return (
    error instanceof errors.NoHostAvailableError ||
    error instanceof errors.OperationTimedOutError ||
    error instanceof errors.BusyConnectionError ||
    (error instanceof Error && "isSocketError" in error)
  );
}

/**
 * Repeats a request through timeouts, overload and lost connections, which the driver does not.
 * Every request of ours is safe to repeat, since all writes of a run carry one timestamp.
 */
export async function retried<T>(
  request: () => Promise<T>,
  signal: AbortSignal,
  passes = mayPass,
): Promise<T> {
  const deadline = performance.now() + PATIENCE_MS;
  for (let wait = 100; ; wait = Math.min(wait * 2, LONGEST_PAUSE_MS)) {
    try {
      return await request();
    } catch (error) {
      if (!passes(error) || performance.now() > deadline) throw error;
    }
    await pause(wait * (0.5 + Math.random()));
    signal.throwIfAborted();
  }
}
