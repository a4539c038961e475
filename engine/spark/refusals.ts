import type { Refusal } from "../../app/spark/calls";

/** Ends the translation of one part of a project. */
export class Untranslatable extends Error {}

/** Gathers all that the job cannot do as the local engine does, so that it is told at once. */
export class Refusals {
  readonly found: Refusal[] = [];

  add(place: string, what: string): void {
    if (this.found.some((one) => one.place === place && one.what === what)) return;
    this.found.push({ place, what });
  }

  /** Refuses every field that is set and not listed, so that a new one is never ignored. */
  allowOnly(place: string, settings: object, allowed: readonly string[]): void {
    for (const [name, value] of Object.entries(settings)) {
      if (value !== undefined && !allowed.includes(name))
        this.add(`${place}.${name}`, `the setting "${name}"`);
    }
  }

  attempt<T>(place: string, translate: () => T): T | null {
    try {
      return translate();
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      this.add(place, error.message);
      return null;
    }
  }
}
