import { refuse } from "./refuse";

/** Keeps the entry's position, so that the project file changes by one line. */
export function renamed<T>(record: Record<string, T>, name: string, to: string, what: string) {
  if (name !== to && Object.hasOwn(record, to)) refuse(`There is a ${what} "${to}" already.`);
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key === name ? to : key, value]),
  );
}

export function without<T>(record: Record<string, T>, name: string): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => key !== name));
}
