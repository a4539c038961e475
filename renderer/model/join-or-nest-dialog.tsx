import { type Route, pairsOf } from "../../app/model/relations";
import { Dialog } from "../parts/dialog";
import { closeDialog } from "../stores/view";

interface Props {
  /** What the table would call the source. */
  readonly alias: string;
  readonly parent: Route;
  readonly child: Route;
  onJoin(): void;
  onNest(): void;
}

/** For a source that is both a parent and a child, as departments are of employees who head them. */
export function JoinOrNestDialog({ alias, parent, child, onJoin, onNest }: Props) {
  const condition = ({ from, hops }: Route) =>
    hops
      .flatMap((hop) => pairsOf(from.alias, hop, alias))
      .map((pair) => pair.join(" = "))
      .join(" and ");
  function nest() {
    closeDialog();
    onNest();
  }
  return (
    <Dialog
      title={`Join or nest ${alias}?`}
      about="Foreign keys point both ways."
      beside={
        <button type="button" className="button" onClick={nest}>
          Nest
        </button>
      }
      action={{ label: "Join", act: onJoin }}
    >
      <p>
        <strong>Join</strong> gives each row its one parent, where <code>{condition(parent)}</code>.
      </p>
      <p>
        <strong>Nest</strong> gives each row a list of its children, where{" "}
        <code>{condition(child)}</code>.
      </p>
    </Dialog>
  );
}
