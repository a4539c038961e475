import { connectionOf } from "../../app/project/connections";
import { needsSecret, secretIn } from "../../app/project/logins";
import type { Project } from "../../app/project/schema";

export type Secrets = Readonly<Record<string, string>>;

export function secretsFromEnvironment(project: Project): Secrets {
  const entries = Object.entries(project.connections).flatMap(([name, connection]) => {
    const secret = secretIn(process.env, name, connection);
    return secret === undefined ? [] : [[name, secret] as const];
  });
  return Object.fromEntries(entries);
}

/** Those of the connections that need a password which is not among `secrets`. */
export function lockedAmong(
  names: readonly string[],
  project: Project,
  secrets: Secrets,
): string[] {
  return names.filter(
    (name) => needsSecret(connectionOf(project, name)) && !Object.hasOwn(secrets, name),
  );
}
