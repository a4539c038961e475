import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../../app/failure";
import { inHome, jsonText, privateFolder, writeWhole } from "../host/home";
import { meters } from "./meters";
import { orders } from "./orders";
import type { Rows } from "./sample";
import { staff } from "./staff";
import { trades } from "./trades";
import { weather } from "./weather";

export const SAMPLES = [staff, weather, trades, orders, meters];

/** No value of a sample needs quotes. */
const csvText = (rows: Rows) => rows.map((row) => `${row.join(",")}\n`).join("");

/** Writes the files of a sample that are not there, so edits are kept, and gives its project's path. */
export async function installSample(id: string): Promise<string> {
  const sample = SAMPLES.find((one) => one.id === id);
  if (!sample) throw new Failure("not-found", `There is no sample "${id}".`);
  const folder = await privateFolder(inHome("samples", id));
  const project = `${id}.widerow.json`;
  const files = { ...sample.files(), [project]: Buffer.from(jsonText(sample.project)) };
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    if (existsSync(path)) continue;
    await privateFolder(dirname(path));
    await writeWhole(path, Buffer.isBuffer(content) ? content : csvText(content));
  }
  return join(folder, project);
}
