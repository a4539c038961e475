/** Dates and times as ISO 8601 text, on the proleptic Gregorian calendar and over all 64 bits. */

const DAYS_IN_400_YEARS = 146_097;
const MILLIS_IN_DAY = 86_400_000n;

const pad = (value: number | bigint, width: number) => String(value).padStart(width, "0");

export function formatDate(daysSinceEpoch: number): string {
  // The calendar repeats every 400 years, which brings any day into the range that Date covers.
  const cycles = Math.floor(daysSinceEpoch / DAYS_IN_400_YEARS);
  const date = new Date((daysSinceEpoch - cycles * DAYS_IN_400_YEARS) * Number(MILLIS_IN_DAY));
  const year = date.getUTCFullYear() + cycles * 400;
  return `${year < 0 ? "-" : ""}${pad(Math.abs(year), 4)}${date.toISOString().slice(4, 10)}`;
}

export function formatTime(nanosSinceMidnight: bigint): string {
  const seconds = nanosSinceMidnight / 1_000_000_000n;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => pad(part, 2));
  return `${clock.join(":")}.${pad(nanosSinceMidnight % 1_000_000_000n, 9)}`;
}

export function formatTimestamp(millisSinceEpoch: bigint): string {
  const inDay = ((millisSinceEpoch % MILLIS_IN_DAY) + MILLIS_IN_DAY) % MILLIS_IN_DAY;
  const days = Number((millisSinceEpoch - inDay) / MILLIS_IN_DAY);
  return `${formatDate(days)}T${formatTime(inDay * 1_000_000n).slice(0, 12)}Z`;
}
