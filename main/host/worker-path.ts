import { join } from "node:path";

/** A desktop package keeps the workers beside its archive, since a thread cannot read inside it. */
export function workerPath(name: "engine" | "design"): string {
  return join(__dirname.replace(/\.asar(?=[\\/]dist$)/, ".asar.unpacked"), `${name}.cjs`);
}
