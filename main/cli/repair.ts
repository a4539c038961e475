import { read } from "read";
import { type RepairChoice, type RepairStep, repairSteps, stepText } from "../../app/repair";
import type { TableRepair } from "../../app/report";
import { plural } from "../../app/words";
import { differenceText } from "./report-text";
import { say } from "./terminal";

const FLAGS: Readonly<Record<keyof RepairChoice, string>> = {
  overwrite: "--overwrite",
  deleteExtra: "--delete-extra",
};

function stepLine(step: RepairStep): string {
  const flags = step.needs.map((need) => FLAGS[need]).join(" ");
  return `  ${stepText(step)}${flags && `, unless you add ${flags}`}.`;
}

/** Shows what a repair will change. At a terminal, it asks before any row is deleted. */
export async function consentTo(
  tables: readonly TableRepair[],
  choice: RepairChoice,
  dryRun: boolean,
): Promise<RepairChoice | undefined> {
  let deleted = 0;
  for (const { table, plan, report } of tables) {
    const steps = repairSteps(plan, choice);
    const shown = (report.differences ?? []).map((example) => `    ${differenceText(example)}`);
    for (const line of [`Repair of ${table}`, ...steps.map(stepLine), ...shown]) say(line);
    for (const { effect, rows } of steps) if (effect === "delete") deleted += rows;
  }
  if (dryRun) return undefined;
  if (deleted === 0 || !process.stdin.isTTY) return choice;
  const prompt = `Delete ${plural(deleted, "row")}, and repair the rest? [y/N]`;
  const answer = await read({ prompt, output: process.stderr }).catch(() => "");
  return /^y(es)?$/i.test(answer.trim()) ? choice : undefined;
}
