import { Plus, X } from "lucide-react";
import { certain } from "../../../app/failure";
import { nameOfLocator } from "../../../app/model/naming";
import { type Holder, type Place, aliasOf, inputsOf, isNest } from "../../../app/model/place";
import { parentsToAdd } from "../../../app/model/relations";
import type { Join } from "../../../app/project/schema";
import { figure } from "../../../app/words";
import { IconButton, Text } from "../../parts/fields";
import { Menu } from "../../parts/menu";
import { useSources } from "../../stores/catalog";
import { usePreview } from "../../stores/preview";
import { commit, edit, useProject } from "../../stores/project";
import { openDialog } from "../../stores/view";
import { addJoin } from "../gestures";
import { JoinDialog } from "../join-dialog";
import { Section } from "./section";

export function JoinList({ place, holder }: { place: Place; holder: Holder }) {
  const project = useProject();
  const { sources } = project;
  const { descriptions } = useSources();
  const items = () => [
    ...Object.entries(sources).map(([name, source]) => ({
      group: "Join",
      label: name,
      act: () => addJoin(place, source),
    })),
    ...parentsToAdd(project, inputsOf(holder), descriptions).map((source) => ({
      group: "Follow a foreign key",
      label: nameOfLocator(source),
      act: () => addJoin(place, source),
    })),
  ];
  const change = (join: Join, index: number) =>
    openDialog(
      <JoinDialog
        place={place}
        source={certain(sources[join.source], join.source)}
        join={join}
        onSave={(changed) => commit([{ kind: "putJoin", place, index, join: changed }])}
      />,
    );
  const filter = (text: string) => {
    const settings = { where: text.trim() || undefined };
    edit(
      isNest(holder)
        ? { kind: "setNest", place, settings }
        : { kind: "setTable", name: place.table, settings },
    );
  };
  return (
    <Section
      title="Joins and filter"
      tools={
        <Menu items={items}>
          <IconButton label="Add a join" Icon={Plus} />
        </Menu>
      }
    >
      {holder.joins.map((join, index) => (
        <div className="fields" key={aliasOf(join)}>
          <JoinCard
            join={join}
            title={`${join.kind === "left" ? "Left" : "Inner"} join ${aliasOf(join)}`}
            onClick={() => change(join, index)}
          />
          <IconButton
            label={`Remove the join with ${aliasOf(join)}`}
            Icon={X}
            onClick={() => edit({ kind: "removeJoin", place, index })}
          />
        </div>
      ))}
      <Text
        code
        label="Keep only rows where"
        placeholder="An SQL condition, or all rows"
        value={holder.where}
        onCommit={filter}
      />
    </Section>
  );
}

export function JoinCard({
  join,
  title,
  onClick,
}: {
  join: Pick<Join, "source" | "as" | "on">;
  title: string;
  onClick(): void;
}) {
  const counts = usePreview((preview) => preview.result?.table.joins[aliasOf(join)]);
  return (
    <button className="join-card" title={counts?.rules.join("\n")} onClick={onClick}>
      <strong className="cut">{title}</strong>
      {join.on.map((pair) => (
        <span className="cut muted" key={pair.join()}>
          {pair.join(" = ")}
        </span>
      ))}
      {counts && (
        <span>
          {figure(counts.matched)} of {figure(counts.offered)} rows match
        </span>
      )}
    </button>
  );
}
