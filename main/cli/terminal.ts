import { createColors } from "picocolors";
import type { Problem } from "../../app/failure";

const coloursFor = (stream: NodeJS.WriteStream) =>
  createColors(stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb");

export const colours = coloursFor(process.stdout);

/** Shows control characters as escapes, so that users' text cannot steer the terminal. */
export function inert(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const short = { "\n": "\\n", "\r": "\\r", "\t": "\\t" }[character];
    return short ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Writes a result, and waits until its reader has taken it. */
export function print(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(`${text}\n`, () => resolve()));
}

/** Writes anything that is not a result. */
export function say(text: string): void {
  process.stderr.write(`${text.split("\n").map(inert).join("\n")}\n`);
}

export function sayProblem({ message, place, hint }: Problem): void {
  process.stderr.write(`${coloursFor(process.stderr).red("Error:")} `);
  say([message, place && `  at ${place}`, hint && `  ${hint}`].filter(Boolean).join("\n"));
}
