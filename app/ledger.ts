import * as z from "zod";
import { figure } from "./words";

export const ledgerSchema = z.object({
  read: z.number(),
  multiplied: z.number(),
  filtered: z.number(),
  unmatched: z.number(),
  grouped: z.number(),
  rejected: z.number(),
  overwritten: z.number(),
  expired: z.number(),
  stored: z.number(),
});
export type Ledger = z.infer<typeof ledgerSchema>;

/** The ways in which a row ends without being stored, in the order that it meets them. */
export const DEPARTURES = [
  "unmatched",
  "filtered",
  "grouped",
  "rejected",
  "overwritten",
  "expired",
] as const;

export function balances(ledger: Ledger): boolean {
  const departed = DEPARTURES.reduce((sum, term) => sum + ledger[term], 0);
  return ledger.read + ledger.multiplied === departed + ledger.stored;
}

/** The ledger as a sum, without the terms that are zero. */
export function ledgerText(ledger: Ledger): string {
  const term = (sign: string, name: keyof Ledger) => `${sign}${figure(ledger[name])} ${name}`;
  return [
    term("", "read"),
    ...(ledger.multiplied > 0 ? [term("+ ", "multiplied")] : []),
    ...DEPARTURES.filter((name) => ledger[name] > 0).map((name) => term("- ", name)),
    term("= ", "stored"),
  ].join(" ");
}
