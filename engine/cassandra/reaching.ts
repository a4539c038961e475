import { lookup } from "node:dns/promises";
import { stat } from "node:fs/promises";
import { isIP } from "node:net";
import { resolve } from "node:path";
import { type ConnectionOptions, checkServerIdentity } from "node:tls";
import type { ClientOptions } from "cassandra-driver";
import { Failure, messageOf } from "../../app/failure";
import type { ConnectionOf } from "../../app/project/schema";
import { tlsOptions } from "../tls";

/** Left to itself the driver first tries a later version, and over TLS it crashes on the refusal. */
const PROTOCOL = { maxVersion: 4 };
const LARGEST_BUNDLE = 1_000_000;
export const BUNDLE_HINT =
  "Name the zip file that Astra gives as the secure connect bundle, as it is. Its path starts at the project file.";

function partsOf(address: string): { host: string; port?: string } {
  const [, bracketed, plain, port] = /^(?:\[(.*)\]|([^:]*))(?::(\d+))?$/.exec(address) ?? [];
  return { host: bracketed ?? plain ?? address, port };
}

/** The driver's options that say where a cluster is, and how to know that it is the right one. */
export async function wayTo(
  { hosts, tls, bundle }: ConnectionOf<"cassandra">,
  projectFolder: string,
): Promise<ClientOptions> {
  if (bundle !== undefined) {
    return {
      cloud: { secureConnectBundle: await bundleAt(resolve(projectFolder, bundle)) },
      protocolOptions: PROTOCOL,
    };
  }
  // The other nodes are found without their port, and most likely share that of the first.
  const protocolOptions = { ...PROTOCOL, port: Number(partsOf(hosts[0] ?? "").port ?? 9042) };
  if (!tls) return { contactPoints: hosts, protocolOptions };
  const nodes = (await Promise.all(hosts.map(nodesAt))).flat();
  return {
    contactPoints: nodes.map(({ contactPoint }) => contactPoint),
    protocolOptions,
    sslOptions: {
      checkServerIdentity: identityCheck(nodes),
      ...(await tlsOptions(tls, projectFolder)),
    },
  };
}

interface NamedNode {
  readonly host: string;
  readonly address?: string;
  readonly contactPoint: string;
}

async function nodesAt(written: string): Promise<NamedNode[]> {
  const { host, port } = partsOf(written);
  const found = await lookup(host, { all: true }).catch(() => undefined);
  // A name that cannot be looked up is the driver's to report.
  if (!found) return [{ host, contactPoint: written }];
  return found.map(({ address, family }) => {
    const spelled = family === 6 ? `[${address}]` : address;
    return { host, address, contactPoint: port ? `${spelled}:${port}` : address };
  });
}

async function bundleAt(path: string): Promise<string> {
  const found = await stat(path).catch(messageOf);
  if (typeof found !== "string" && found.isFile() && found.size <= LARGEST_BUNDLE) return path;
  const cause = typeof found === "string" ? found : "it is not a small, plain file";
  throw new Failure("project", `The bundle ${path} cannot be read: ${cause}.`, {
    hint: BUNDLE_HINT,
  });
}

/**
 * The driver connects to addresses, so Node never sees the names. A node that the connection names
 * must carry that name. One that the cluster tells of may carry its address or any of the names.
 */
export function identityCheck(
  nodes: readonly Omit<NamedNode, "contactPoint">[],
): NonNullable<ConnectionOptions["checkServerIdentity"]> {
  const names = nodes.map(({ host }) => host).filter((host) => !isIP(host));
  return (address, certificate) => {
    const own = nodes.filter((node) => node.address === address).map(({ host }) => host);
    const faults = (own.length > 0 ? own : [address, ...names]).map((name) =>
      checkServerIdentity(name, certificate),
    );
    return faults.includes(undefined) ? undefined : faults[0];
  };
}
