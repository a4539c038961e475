import * as Dialog from "@radix-ui/react-dialog";
import { useState } from "react";
import type { OpenProject } from "../../app/host-contract";
import { addressOf, connectionOf, loginOf } from "../../app/project/connections";
import "./dialog.css";

interface Props {
  readonly open: OpenProject;
  onClose(secrets?: Record<string, string>): void;
}

export function PasswordDialog({ open: { project, locked }, onClose }: Props) {
  const [secrets, setSecrets] = useState<Record<string, string>>({});
  return (
    <Dialog.Root open onOpenChange={() => onClose()}>
      <Dialog.Portal>
        <Dialog.Overlay className="overlay" />
        <Dialog.Content className="dialog" asChild>
          <form
            onSubmit={(event) => {
              event.preventDefault();
              onClose(secrets);
            }}
          >
            <Dialog.Title>Log in</Dialog.Title>
            <Dialog.Description className="muted">
              Passwords stay in memory until you quit. They are saved nowhere.
            </Dialog.Description>
            {locked.map((name) => {
              const connection = connectionOf(project, name);
              return (
                <label key={name}>
                  Password of {loginOf(connection)} at {addressOf(connection)}
                  <input
                    type="password"
                    required
                    onChange={(event) => setSecrets({ ...secrets, [name]: event.target.value })}
                  />
                </label>
              );
            })}
            <div className="actions">
              <Dialog.Close className="button">Cancel</Dialog.Close>
              <button className="button primary">Continue</button>
            </div>
          </form>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
