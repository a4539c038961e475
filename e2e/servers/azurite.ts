import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK, type Processes, accepts, cached, freePort, mustRun } from "./processes";

const VERSION = "3.35.0";
const ACCOUNT = "widerow";

function fetchAzurite(folder: string): void {
  writeFileSync(join(folder, "package.json"), "{}");
  const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  mustRun("npm", ["install", ...flags, "--prefix", folder, `azurite@${VERSION}`], { cwd: folder });
}

/** Microsoft's emulator of Azure Blob Storage. Its variable is a connection string. */
export async function startAzurite(processes: Processes): Promise<Record<string, string>> {
  const folder = cached(`azurite-${VERSION}`, fetchAzurite);
  const port = await freePort();
  const key = randomBytes(64).toString("base64");
  const args = [
    join(folder, "node_modules/azurite/dist/src/blob/main.js"),
    ...["--blobHost", LOOPBACK, "--blobPort", `${port}`, "--silent"],
    ...["--inMemoryPersistence", "--disableTelemetry", "--skipApiVersionCheck"],
  ];
  const env = { ...process.env, AZURITE_ACCOUNTS: `${ACCOUNT}:${key}` };
  await processes
    .start("azurite", process.execPath, args, { env, cwd: processes.folder })
    .until(() => accepts(port));
  const endpoint = `http://${LOOPBACK}:${port}/${ACCOUNT}`;
  return {
    TEST_AZURE: `DefaultEndpointsProtocol=http;AccountName=${ACCOUNT};AccountKey=${key};BlobEndpoint=${endpoint}`,
  };
}
