import type { Job } from "../app/engine-contract";
import { Failure } from "../app/failure";
import { secretVariable } from "../app/project/connections";

export function secretOf({ secrets }: Pick<Job, "secrets">, connection: string): string {
  const secret = Object.hasOwn(secrets, connection) ? secrets[connection] : undefined;
  if (secret !== undefined) return secret;
  throw new Failure("usage", `The connection "${connection}" needs a password.`, {
    hint: `Set ${secretVariable(connection)}, or run Widerow in a terminal to be asked for it.`,
  });
}

export function loginFailure(server: string, user: string, connection: string, cause: string) {
  return new Failure("login", `${server} refused the login of "${user}": ${cause}`, {
    hint: `Check the user, and the password that you typed or set in ${secretVariable(connection)}.`,
  });
}
