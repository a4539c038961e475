import { chmodSync, chownSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK, type Processes, accepts, cached, freePort, mustRun } from "./processes";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";

/** The programs of a PostgreSQL that has the orafce extension, where Debian puts them. */
export function postgresPrograms(): string | undefined {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const complete = versions.find((version) =>
    ["bin/initdb", "lib/orafce.so"].every((file) =>
      existsSync(join(DEBIAN_POSTGRES, version, file)),
    ),
  );
  return complete && join(DEBIAN_POSTGRES, complete, "bin");
}

function fetchMirror(folder: string): void {
  mustRun("python3", ["-m", "venv", folder]);
  mustRun(join(folder, "bin/pip"), ["install", "--quiet", "seerdb[mirror]==3.3.0"]);
}

/** PostgreSQL refuses to run as root. */
function unprivileged(processes: Processes, folder: string): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const [uid = 0, gid = 0] = ["-u", "-g"].map((flag) => Number(mustRun("id", [flag, "postgres"])));
  chmodSync(processes.folder, 0o711);
  chownSync(folder, uid, gid);
  return { uid, gid };
}

/**
 * Oracle's wire protocol, served by seerdb's Mirror from a private PostgreSQL. It is not Oracle
 * Database. Two servers show the same tables: one to an account that may use an SCN, one not.
 */
export async function startOracle(processes: Processes): Promise<Record<string, string>> {
  const python = join(cached("seerdb-3.3.0", fetchMirror), "bin/python");
  const program = (name: string) => join(postgresPrograms() ?? "", name);
  const folder = join(processes.folder, "postgres");
  mkdirSync(folder);
  const as = { ...unprivileged(processes, folder), cwd: folder };
  mustRun(
    program("initdb"),
    ["-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"],
    as,
  );
  const settings = ["-D", "data", "-k", folder, "-c", "listen_addresses=", "-c", "fsync=off"];
  const extend = ["-h", folder, "-U", "postgres", "-c", "CREATE EXTENSION orafce"];
  await processes
    .start("postgres", program("postgres"), settings, as)
    .until(() => mustRun(program("psql"), extend));

  async function serve(name: string, extra: Record<string, string>): Promise<string> {
    const port = await freePort();
    const backend = ["postgres", `host=${folder} user=postgres dbname=postgres`];
    const args = [
      "-B",
      "e2e/servers/mirror.py",
      "--port",
      `${port}`,
      "--encryption",
      "accepted",
      ...backend,
    ];
    const env = { ...process.env, MIRROR_USERS: "hr:tiger-Lily7", ...extra };
    await processes.start(name, python, args, { env }).until(() => accepts(port));
    return `${LOOPBACK}:${port}/orcl`;
  }
  return {
    TEST_ORACLE: await serve("mirror", {}),
    TEST_ORACLE_WITH_SCN: await serve("mirror-with-scn", { MIRROR_FLASHBACK: "1" }),
  };
}
