import { destinationsOf, loginOf, secretVariable } from "./connections";
import type { Connection } from "./schema";

/** One thing that a connection asks for. Only a wallet's password is ever a second. */
export interface SecretPart {
  readonly label: string;
  readonly variable: string;
}

export const AZURE_SECRET = "key, SAS or connection string";

export function secretParts(name: string, connection: Connection): SecretPart[] {
  const what = secretKind(connection);
  if (!what) return [];
  const variable = secretVariable(name);
  const parts = [{ label: `${what} at ${destinationsOf(connection)}`, variable }];
  if (connection.kind !== "oracle" || !connection.wallet) return parts;
  const label = `Password of the wallet ${connection.wallet}, if it has one`;
  return [...parts, { label, variable: `${variable}_WALLET` }];
}

function secretKind(connection: Connection): string | undefined {
  if (connection.kind === "azure" && !connection.anonymous) return `Account ${AZURE_SECRET}`;
  if (connection.kind === "hdfs" && connection.login === "token") return "Delegation token";
  const user = loginOf(connection);
  return user && `Password of ${user}`;
}

export function needsSecret(connection: Connection): boolean {
  return secretKind(connection) !== undefined;
}

/** A connection's secret travels as one text. No field or variable can hold what divides it. */
const BETWEEN_PARTS = "\0";
export const joinSecret = (parts: readonly string[]) => parts.join(BETWEEN_PARTS);
export const splitSecret = (secret: string) => secret.split(BETWEEN_PARTS);

export function secretIn(
  environment: Readonly<Record<string, string | undefined>>,
  name: string,
  connection: Connection,
): string | undefined {
  const [first, ...more] = secretParts(name, connection).map((part) => environment[part.variable]);
  return first === undefined ? undefined : joinSecret([first, ...more.map((part) => part ?? "")]);
}
