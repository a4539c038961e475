import { useState } from "react";
import { connectionOf } from "../../app/project/connections";
import { joinSecret, secretParts } from "../../app/project/logins";
import type { Connection } from "../../app/project/schema";
import { callHost } from "../host";
import { Dialog } from "../parts/dialog";
import { Input } from "../parts/fields";
import { forgetCatalog } from "../stores/catalog";
import { useProject, useProjectStore } from "../stores/project";
import { useSession } from "../stores/session";
import { openDialog } from "../stores/view";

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

/** Goes on at once, or once the passwords that these connections lack have been entered. */
export function withPasswords(connections: readonly string[], then: () => void): void {
  const { locked } = useProjectStore.getState();
  const names = connections.filter((name) => locked.includes(name));
  if (names.length > 0) openDialog(<PasswordDialog names={names} then={then} />);
  else then();
}

function PasswordDialog({ names, then }: { names: readonly string[]; then(): void }) {
  const project = useProject();
  const [typed, setTyped] = useState<ReadonlyMap<string, string>>(new Map());
  const partsOf = (name: string) => secretParts(name, connectionOf(project, name));
  async function logIn() {
    for (const name of names) {
      const secret = joinSecret(partsOf(name).map((part) => typed.get(part.variable) ?? ""));
      await keepSecret(name, connectionOf(project, name), secret);
    }
    then();
  }
  return (
    <Dialog title="Log in" about={useSecretsNote()} action={{ label: "Continue", act: logIn }}>
      {names.flatMap((name) =>
        partsOf(name).map(({ label, variable }, index) => (
          <Input
            key={variable}
            label={label}
            type="password"
            autoComplete="off"
            required={index === 0}
            onChange={(secret) => setTyped(new Map(typed).set(variable, secret))}
          />
        )),
      )}
    </Dialog>
  );
}
