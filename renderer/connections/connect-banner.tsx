import { Unplug } from "lucide-react";
import { destinationsOf } from "../../app/project/connections";
import { connect, useProject, useProjectStore } from "../stores/project";
import { withPasswords } from "./password-dialog";

/** A project may come from a stranger, so its addresses are shown before any is reached. */
export function ConnectBanner() {
  const { connections } = useProject();
  const connected = useProjectStore((state) => state.connected);
  const locked = useProjectStore((state) => state.locked);
  if (connected) return null;
  const places = Object.entries(connections).map(
    ([name, connection]) => `${name} (${destinationsOf(connection)})`,
  );
  return (
    <div className="banner plain connect">
      <Unplug />
      <div>Nothing has been read yet. This project names {places.join(", ")}.</div>
      <button className="button small primary" onClick={() => withPasswords(locked, connect)}>
        Connect
      </button>
    </div>
  );
}
