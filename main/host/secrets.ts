import { connectionOf, loginOf, secretVariable } from "../../app/project/connections";
import type { Project } from "../../app/project/schema";

export type Secrets = Readonly<Record<string, string>>;

export function secretsFromEnvironment(project: Project): Secrets {
  const entries = Object.keys(project.connections).flatMap((name) => {
    const secret = process.env[secretVariable(name)];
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
    (name) => loginOf(connectionOf(project, name)) && !Object.hasOwn(secrets, name),
  );
}
