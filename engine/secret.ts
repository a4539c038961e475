import type { Job } from "../app/engine-contract";
import { Failure } from "../app/failure";
import { secretVariable } from "../app/project/connections";

export function secretOf(
  { secrets }: Pick<Job, "secrets">,
  connection: string,
  what = "password",
): string {
  const secret = Object.hasOwn(secrets, connection) ? secrets[connection] : undefined;
  if (secret !== undefined) return secret;
  throw new Failure("usage", `The connection "${connection}" needs a ${what}.`, {
    hint: `Set ${secretVariable(connection)}, or run Widerow in a terminal to be asked for it.`,
  });
}

/** A server has turned the secret down. Its place tells the studio which one to forget. */
export function secretRefused(message: string, connection: string, what: string): Failure {
  return new Failure("login", message, {
    place: `connections.${connection}`,
    hint: `Check the ${what} that you typed or set in ${secretVariable(connection)}.`,
  });
}

export function loginFailure(server: string, user: string, connection: string, cause: string) {
  const message = `${server} refused the login of "${user}": ${cause}`;
  return secretRefused(message, connection, "user, and the password");
}
