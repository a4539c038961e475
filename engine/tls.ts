import { X509Certificate, createPrivateKey } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { type ConnectionOptions, checkServerIdentity } from "node:tls";
import { isIP } from "node:net";
import { Failure, messageOf } from "../app/failure";
import type { Tls } from "../app/project/connection-schema";
import { errorText } from "./network";

const LARGEST_PEM = 10_000_000;
const FROM_KEYSTORE =
  "Export a Java keystore as PEM: keytool -exportcert -rfc for a certificate, openssl pkcs12 -nodes for a key.";

export type TlsOptions = Pick<
  ConnectionOptions,
  "ca" | "cert" | "key" | "servername" | "checkServerIdentity" | "rejectUnauthorized"
>;

/** Reads a connection's `tls` setting. Certificates are checked unless it says otherwise. */
export async function tlsOptions(tls: Tls, projectFolder: string): Promise<TlsOptions> {
  const read = async <T>(field: "ca" | "cert" | "key", parse: (pem: string) => T) => {
    const given = tls[field];
    if (given === undefined) return undefined;
    const path = resolve(projectFolder, given);
    const refusal = (fault: string, hint?: string) =>
      new Failure("project", `The TLS "${field}" ${path} ${fault}.`, { hint });
    const pem = await pemAt(path).catch((error: unknown) => {
      throw refusal(`cannot be read: ${messageOf(error)}`, "A path starts at the project file.");
    });
    if (field === "key" && pem.includes("ENCRYPTED")) {
      throw refusal("has a passphrase", "Write a copy without one: openssl pkey -in KEY -out COPY");
    }
    try {
      return { pem, parsed: parse(pem) };
    } catch {
      throw refusal(`is not a PEM ${field === "key" ? "key" : "certificate"}`, FROM_KEYSTORE);
    }
  };
  const ca = await read("ca", (pem) => new X509Certificate(pem));
  const cert = await read("cert", (pem) => new X509Certificate(pem));
  const key = await read("key", (pem) => createPrivateKey(pem));
  if (cert && key && !cert.parsed.checkPrivateKey(key.parsed)) {
    throw new Failure("project", `The TLS "key" ${tls.key} is not that of the "cert" ${tls.cert}.`);
  }

  return {
    ca: ca?.pem,
    cert: cert?.pem,
    key: key?.pem,
    rejectUnauthorized: tls.verify !== false,
    ...expecting(tls.serverName),
  };
}

/** Checks the certificate for this name, whichever address is called. */
export function expecting(name: string | undefined): TlsOptions {
  if (!name) return {};
  return {
    // The handshake may not carry an IP address as a name, though a certificate may.
    servername: isIP(name) ? undefined : name,
    checkServerIdentity: (_, certificate) => checkServerIdentity(name, certificate),
  };
}

async function pemAt(path: string): Promise<string> {
  const found = await stat(path);
  if (!found.isFile() || found.size > LARGEST_PEM) throw new Error("it is not a small, plain file");
  return readFile(path, "utf8");
}

const HINTS: readonly (readonly [RegExp, string])[] = [
  [
    /SELF_SIGNED|self.signed|UNABLE_TO_(VERIFY|GET_ISSUER)|unable to (verify|get).*certificate/,
    'Name the PEM file of the authority that signed the server\'s certificate in "tls": { "ca" }.',
  ],
  [
    /ALTNAME_INVALID|does not match certificate/,
    'Give the name that the server\'s certificate carries in "tls": { "serverName" }.',
  ],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID|certificate (has expired|is not yet valid)/,
    "Renew the server's certificate, or correct this machine's clock.",
  ],
  [
    /alert (certificate|bad certificate|unknown ca|handshake failure)/,
    'The server wants a client certificate that it trusts: set "tls": { "cert", "key" }.',
  ],
  [/wrong version number|packet length too long/, "The server does not speak TLS on this port."],
];

/** What to do about a failed handshake, if `error` is one. */
export function tlsHint(error: unknown): string | undefined {
  return HINTS.find(([sign]) => sign.test(errorText(error)))?.[1];
}
