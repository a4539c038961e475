import { type Route, pairsOf } from "../../app/model/relations";
import { Dialog } from "../parts/dialog";
import { closeDialog } from "../stores/view";

interface Props {
  /** What the table would call the source. */
  readonly alias: string;
  readonly parent: Route | undefined;
  readonly child: Route | undefined;
  onJoin(): void;
  onNest(): void;
}

/** For a source to which no foreign key leads, or one in each direction. */
export function JoinOrNestDialog({ alias, parent, child, onJoin, onNest }: Props) {
  const condition = (route: Route | undefined) => {
    const pairs = route?.hops.flatMap((hop) => pairsOf(route.from.alias, hop, alias));
    return (
      pairs && (
        <>
          , where <code>{pairs.map((pair) => pair.join(" = ")).join(" and ")}</code>
        </>
      )
    );
  };
  function nest() {
    closeDialog();
    onNest();
  }
  return (
    <Dialog
      title={`Join or nest ${alias}?`}
      about={parent ? "Foreign keys point both ways." : "You choose the columns to match next."}
      beside={
        <button type="button" className="button apart" onClick={nest}>
          Nest
        </button>
      }
      action={{ label: "Join", act: onJoin }}
    >
      <p>
        <strong>Join</strong> lets each row take columns from its match{condition(parent)}.
      </p>
      <p>
        <strong>Nest</strong> gives each row a list of all its matches{condition(child)}.
      </p>
    </Dialog>
  );
}
