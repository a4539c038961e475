import { SECRET_PREFIX } from "../../app/project/connections";

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** The environment for a child process, which has no use for users' passwords and might log them. */
export function withoutSecrets(): NodeJS.ProcessEnv {
  const entries = Object.entries(process.env);
  return Object.fromEntries(entries.filter(([name]) => !name.startsWith(SECRET_PREFIX)));
}
