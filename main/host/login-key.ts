import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { addressOf, loginOf } from "../../app/project/connections";
import { connectionSchema } from "../../app/project/connection-schema";
import { readOracleAddress } from "../../app/project/oracle-address";
import type { Connection } from "../../app/project/schema";

/** What the address and the user cover, and what has no bearing on a secret. Any other field has. */
const COVERED = ["kind", "connect", "url", "hosts", "user", "dataCenter"];
const LARGEST_FILE = 10_000_000;

const digest = (data: string | Buffer) => createHash("sha256").update(data).digest("hex");

/**
 * Whom a secret is for. Any other address, user or way of sending it is another login, and does
 * not get it.
 */
export function loginKey(connection: Connection, projectFolder: string): string {
  const login = [connection.kind, addressOf(connection), loginOf(connection)];
  // Parsing puts the fields in one order.
  const settings = Object.entries(connectionSchema.parse(connection)).filter(
    ([field, value]) => !COVERED.includes(field) && value !== undefined && `${value}` !== "",
  );
  const files = decidingFiles(connection).map((path) => contentOf(resolve(projectFolder, path)));
  // Secrets are saved under this key, so it stays as it is for a connection with no such settings.
  return digest(JSON.stringify([...login, ...settings, ...files]));
}

/** Files that hold an address or whom to trust. Another project's may have the same name. */
function decidingFiles(connection: Connection): string[] {
  if (connection.kind === "oracle") {
    const folders = [
      connection.configDir ?? readOracleAddress(connection.connect).configDir,
      connection.wallet,
    ].filter(Boolean);
    return folders.flatMap((folder) => [`${folder}/tnsnames.ora`, `${folder}/ewallet.pem`]);
  }
  const bundle = connection.kind === "cassandra" ? connection.bundle : undefined;
  const ca = "tls" in connection ? connection.tls?.ca : undefined;
  return [bundle, ca].filter((path) => path !== undefined);
}

function contentOf(path: string): string[] {
  try {
    const found = statSync(path);
    return [path, found.isFile() && found.size < LARGEST_FILE ? digest(readFileSync(path)) : ""];
  } catch {
    // Connecting will say what is wrong with the file.
    return [path];
  }
}
