import { listed } from "../words";

export type Path = readonly PropertyKey[];
export interface Fault {
  readonly path: Path;
  readonly message: string;
}
export type Faults = Generator<Fault>;

export function* unknown(name: string, known: readonly string[], what: string, path: Path): Faults {
  if (known.includes(name)) return;
  const others = known.length > 0 ? `there are: ${listed(known)}` : "there are none";
  yield { path, message: `"${name}" is not among the ${what} (${others})` };
}

export function* repeats(
  names: readonly string[],
  pathOf: (i: number) => Path,
  message: string,
): Faults {
  for (const [index, name] of names.entries()) {
    if (names.indexOf(name) < index) yield { path: pathOf(index), message: `"${name}" ${message}` };
  }
}

export function placeOf(path: Path): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return steps.join("").slice(1) || "the whole file";
}
