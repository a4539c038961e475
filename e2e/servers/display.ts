import type { Processes } from "./processes";

/** On Linux, a display of the tests' own, so that their windows disturb nobody. */
export async function startDisplay(processes: Processes): Promise<Record<string, string>> {
  if (process.platform !== "linux") return {};
  const args = ["-displayfd", "1", "-screen", "0", "1920x1200x24", "-nolisten", "tcp"];
  const display = await processes
    .start("xvfb", "Xvfb", args)
    .until((log) => /^\d+$/m.exec(log)?.[0]);
  return { DISPLAY: `:${display}` };
}
