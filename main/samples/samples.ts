import { existsSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../app/failure";
import { inHome, jsonText, privateFolder, writeWhole } from "../host/home";
import { orders } from "./orders";
import { staff } from "./staff";
import { tradesSample } from "./trades";
import { weather } from "./weather";

export const SAMPLES = [staff, weather, tradesSample, orders];

/** Writes the files of a sample that are not there, so edits are kept, and gives its project's path. */
export async function installSample(id: string): Promise<string> {
  const sample = SAMPLES.find((one) => one.id === id);
  if (!sample) throw new Failure("not-found", `There is no sample "${id}".`);
  const folder = await privateFolder(inHome("samples", id));
  const project = `${id}.widerow.json`;
  const tables = Object.entries(sample.files()).map(
    ([name, rows]) => [name, rows.map((row) => `${row.join(",")}\n`).join("")] as const,
  );
  for (const [name, text] of [...tables, [project, jsonText(sample.project)]]) {
    if (!existsSync(join(folder, name))) await writeWhole(join(folder, name), text);
  }
  return join(folder, project);
}
