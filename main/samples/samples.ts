import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../../app/failure";
import { inHome, jsonText, privateFolder, writeWhole } from "../host/home";
import { meters } from "./meters";
import { orders } from "./orders";
import { staff } from "./staff";
import { tradesSample } from "./trades";
import { weather } from "./weather";

export const SAMPLES = [staff, weather, tradesSample, orders, meters];

/** Writes the files of a sample that are not there, so edits are kept, and gives its project's path. */
export async function installSample(id: string): Promise<string> {
  const sample = SAMPLES.find((one) => one.id === id);
  if (!sample) throw new Failure("not-found", `There is no sample "${id}".`);
  const folder = await privateFolder(inHome("samples", id));
  const project = `${id}.widerow.json`;
  const files = Object.entries(sample.files()).map(
    ([name, rows]) =>
      [
        name,
        Buffer.isBuffer(rows) ? rows : rows.map((row) => `${row.join(",")}\n`).join(""),
      ] as const,
  );
  for (const [name, content] of [...files, [project, jsonText(sample.project)] as const]) {
    const path = join(folder, name);
    if (existsSync(path)) continue;
    await privateFolder(dirname(path));
    await writeWhole(path, content);
  }
  return join(folder, project);
}
