import { isIPv4, isIPv6 } from "node:net";
import ipaddr from "ipaddr.js";

/** Takes only the usual spellings: `010.1` is an address to some libraries, but a guess to us. */
export function parseInet(text: string): Uint8Array | undefined {
  if (isIPv4(text)) return Uint8Array.from(ipaddr.IPv4.parse(text).toByteArray());
  if (!isIPv6(text) || text.includes("%")) return undefined;
  // ipaddr.js would read "::1.2.3.4" as "::ffff:1.2.3.4". The URL parser spells the tail in hex.
  const hex = new URL(`http://[${text}]`).hostname.slice(1, -1);
  return Uint8Array.from(ipaddr.IPv6.parse(hex).toByteArray());
}

export function formatInet(bytes: Uint8Array): string {
  return ipaddr.fromByteArray([...bytes]).toString();
}
