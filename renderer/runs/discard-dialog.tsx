import { Dialog } from "../parts/dialog";
import { discardStaged } from "../stores/run";

export function DiscardDialog() {
  return (
    <Dialog
      title="Discard the unfinished migration?"
      action={{ label: "Discard", destructive: true, act: discardStaged }}
    >
      <p>
        The copy of the sources that it keeps on this machine is removed, and it can no longer be
        resumed. What it wrote to Cassandra stays.
      </p>
    </Dialog>
  );
}
