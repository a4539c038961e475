import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { OwnCassandra, seedsAt } from "./own-cassandra";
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
  const keystore = join(processes.folder, "keystore.pem");
  writeFileSync(keystore, [key, cert].map((path) => readFileSync(path, "utf8")).join(""));

  const [port, storagePort] = [await freePort(), await freePort()];
  const settings = {
    cluster_name: "Secured",
    // The ring of one token is a case of its own for a scan, and no other server has it.
    num_tokens: 1,
    native_transport_port: port,
    storage_port: storagePort,
    seed_provider: seedsAt(`${LOOPBACK}:${storagePort}`),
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
  const node = new OwnCassandra(processes, "secured", plainHome, settings);
  await node.start("-Dcassandra.superuser_setup_delay_ms=0", "default superuser");
  return port;
}
