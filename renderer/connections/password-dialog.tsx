import { useState } from "react";
import { addressOf, connectionOf, loginOf } from "../../app/project/connections";
import type { Connection } from "../../app/project/schema";
import { callHost } from "../host";
import { Dialog } from "../parts/dialog";
import { Input } from "../parts/fields";
import { forgetCatalog } from "../stores/catalog";
import { useProject, useProjectStore } from "../stores/project";
import { useSession } from "../stores/session";

export function useSecretsNote(): string {
  return useSession((session) => session.savesSecrets)
    ? "The password is kept encrypted by your system, and never in the project file."
    : "There is no secure store here, so the password stays in memory until Widerow quits.";
}

export async function keepSecret(
  name: string,
  connection: Connection,
  secret: string,
): Promise<void> {
  useProjectStore.setState(await callHost("setSecret", { name, connection, secret }));
  forgetCatalog();
}

export function PasswordDialog({ names, then }: { names: readonly string[]; then(): void }) {
  const project = useProject();
  const [secrets, setSecrets] = useState<ReadonlyMap<string, string>>(new Map());
  async function logIn() {
    for (const [name, secret] of secrets)
      await keepSecret(name, connectionOf(project, name), secret);
    then();
  }
  return (
    <Dialog title="Log in" about={useSecretsNote()} action={{ label: "Continue", act: logIn }}>
      {names.map((name) => {
        const connection = connectionOf(project, name);
        const label = `Password of ${loginOf(connection)} at ${addressOf(connection)}`;
        return (
          <Input
            key={name}
            label={label}
            type="password"
            autoComplete="off"
            required
            onChange={(secret) => setSecrets(new Map(secrets).set(name, secret))}
          />
        );
      })}
    </Dialog>
  );
}
