import { mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { LOOPBACK, type Processes, freePort } from "./processes";

interface Files {
  readonly authority: string;
  readonly cert: string;
  readonly key: string;
}

/**
 * Starts a small Cassandra that takes only TLS, a client certificate and a password, and gives its
 * port. It is the product's local one, with the jars and settings of the one in `plainHome`.
 */
export async function startSecuredCassandra(
  processes: Processes,
  plainHome: string,
  { authority, cert, key }: Files,
): Promise<number> {
  const home = join(processes.folder, "secured");
  const [own, plain] = [join(home, "cassandra"), join(plainHome, "cassandra")];
  mkdirSync(own, { recursive: true });
  for (const jars of readdirSync(plain).filter((name) => name.startsWith("jars-"))) {
    symlinkSync(join(plain, jars), join(own, jars));
  }
  const keystore = join(own, "keystore.pem");
  writeFileSync(keystore, [key, cert].map((path) => readFileSync(path, "utf8")).join(""));

  const [port, storagePort] = [await freePort(), await freePort()];
  const settings = {
    ...(JSON.parse(readFileSync(join(plain, "cassandra.yaml"), "utf8")) as object),
    cluster_name: "Secured",
    // The ring of one token is a case of its own for a scan, and no other server has it.
    num_tokens: 1,
    native_transport_port: port,
    storage_port: storagePort,
    seed_provider: [
      {
        class_name: "org.apache.cassandra.locator.SimpleSeedProvider",
        parameters: [{ seeds: `${LOOPBACK}:${storagePort}` }],
      },
    ],
    authenticator: "PasswordAuthenticator",
    client_encryption_options: {
      enabled: true,
      optional: false,
      require_client_auth: true,
      ssl_context_factory: {
        class_name: "org.apache.cassandra.security.PEMBasedSslContextFactory",
      },
      keystore,
      truststore: authority,
    },
  };
  const file = join(own, "secured.yaml");
  writeFileSync(file, JSON.stringify(settings, null, 2));

  // Java takes these after those of its command line, so they win.
  const options = [
    "-Xms512m -Xmx512m -Xmn128m -XX:TieredStopAtLevel=1 -Dcassandra.superuser_setup_delay_ms=0",
    `-Dcassandra.config=${pathToFileURL(file)}`,
  ];
  const env = { ...process.env, WIDEROW_HOME: home, _JAVA_OPTIONS: options.join(" ") };
  const node = processes.start("secured", process.execPath, ["dist/cli.cjs", "local"], { env });
  const log = () => readFileSync(join(own, "cassandra.log"), "utf8");
  await node.until((said) => said.includes("is running") && log().includes("default superuser"));
  return port;
}
