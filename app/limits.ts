import * as z from "zod";
import { Failure } from "./failure";

/** What a run may take of the cluster and of this machine. They may differ at a resume. */
export const limitsSchema = z.object({
  /** Rows written in a second. */
  rate: z.number().optional(),
  /** For the workspace, which spills the rest to disk. */
  memoryMib: z.number().optional(),
  /** Threads that write. */
  threads: z.number().optional(),
});
export type Limits = z.infer<typeof limitsSchema>;

const LEAST_MEMORY_MIB = 128;
const MOST_THREADS = 64;

/** Each of these reads what the user wrote for `name`, which is a flag or a variable. */

export function parseRate(text: string, name: string): number {
  if (/^[1-9]\d{0,9}$/.test(text)) return Number(text);
  throw new Failure("usage", `${name} must be a whole number of rows a second, not "${text}".`);
}

export function parseMemory(text: string, name: string): number {
  const [, amount, unit] = /^(\d{1,7}(?:\.\d+)?) ?([MG])(?:i?B)?$/i.exec(text) ?? [];
  const mib = Math.floor(Number(amount) * (unit?.toUpperCase() === "G" ? 1024 : 1));
  if (mib >= LEAST_MEMORY_MIB) return mib;
  const message = `${name} must be a size such as 1GB, and at least ${LEAST_MEMORY_MIB}MB, not "${text}".`;
  throw new Failure("usage", message);
}

export function parseThreads(text: string, name: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_THREADS) return Number(text);
  throw new Failure("usage", `${name} must be a number from 1 to ${MOST_THREADS}, not "${text}".`);
}
