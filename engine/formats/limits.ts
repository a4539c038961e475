import { Failure } from "../../app/failure";

/** Each lies well above what real files need, and keeps a damaged one from exhausting memory. */

export const MIB = 2 ** 20;
export const LONGEST_RECORD = 128 * MIB;
export const MOST_COLUMNS = 20_000;
export const DEEPEST_NESTING = 100;
/** For what must be unpacked at once: a block of Avro, or the footer of Parquet. */
export const LARGEST_BLOCK = 256 * MIB;
/** How much larger than its file a stream may grow, once it is past `LARGEST_BLOCK`. */
export const MOST_EXPANSION = 500;

export const TOO_DEEP = `it is nested more than ${DEEPEST_NESTING} deep`;

export function recordTooLong(line: number, hint?: string): Failure {
  const message = `The record on line ${line} is longer than ${LONGEST_RECORD / MIB} MiB.`;
  return new Failure("input", message, { hint });
}
