/** Cassandra's duration: three counts of one sign that never carry into each other. */
export interface Duration {
  readonly months: bigint;
  readonly days: bigint;
  readonly nanos: bigint;
}

const UNITS = [
  ["y", "months", 12n],
  ["mo", "months", 1n],
  ["w", "days", 7n],
  ["d", "days", 1n],
  ["h", "nanos", 3_600_000_000_000n],
  ["m", "nanos", 60_000_000_000n],
  ["s", "nanos", 1_000_000_000n],
  ["ms", "nanos", 1_000_000n],
  ["us", "nanos", 1_000n],
  ["ns", "nanos", 1n],
] as const;

/** Each form captures its counts in the order of UNITS. */
const CQL_FORM = new RegExp(`^${UNITS.map(([unit]) => `(?:(\\d+)${unit})?`).join("")}$`);
const ISO_FORM =
  /^p(?:(\d+)y)?(?:(\d+)m)?(?:(\d+)w)?(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)(?:\.(\d{1,9}))?s)?)?$/;

/** Reads `1y2mo3d4h5m` or `P1Y2M3DT4H5M`, with a minus sign in front for a negative one. */
export function parseDuration(text: string): Duration | undefined {
  const sign = text.startsWith("-") ? -1n : 1n;
  const body = text.replace(/^-/, "").toLowerCase().replace("µs", "us");
  const iso = ISO_FORM.exec(body);
  const counts = iso
    ? [...iso.slice(1, 8), undefined, undefined, iso[8]?.padEnd(9, "0")]
    : CQL_FORM.exec(body)?.slice(1);
  if (!counts?.some((count) => count !== undefined)) return undefined;

  const total = { months: 0n, days: 0n, nanos: 0n };
  for (const [index, [, field, size]] of UNITS.entries()) {
    total[field] += sign * size * BigInt(counts[index] ?? 0);
  }
  const fits = (value: bigint, bits: number) => BigInt.asIntN(bits, value) === value;
  return fits(total.months, 32) && fits(total.days, 32) && fits(total.nanos, 64)
    ? total
    : undefined;
}

/** The form that CQL writes, so that equal durations have equal text. */
export function formatDuration({ months, days, nanos }: Duration): string {
  const sign = months < 0n || days < 0n || nanos < 0n ? -1n : 1n;
  const left = { months: months * sign, days: days * sign, nanos: nanos * sign };
  let text = "";
  for (const [unit, field, size] of UNITS) {
    if (unit === "w" || left[field] < size) continue;
    text += `${left[field] / size}${unit}`;
    left[field] %= size;
  }
  return `${sign < 0n ? "-" : ""}${text || "0s"}`;
}
