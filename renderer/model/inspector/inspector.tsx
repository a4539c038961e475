import { ChevronLeft, Ellipsis } from "lucide-react";
import { freeName } from "../../../app/model/naming";
import { type Place, columnsOf, holderAt, isNest } from "../../../app/model/place";
import type { Table } from "../../../app/project/schema";
import { IconButton, Text } from "../../parts/fields";
import { Menu } from "../../parts/menu";
import { ServedQueries } from "../../queries/served-queries";
import { usePreview } from "../../stores/preview";
import { edit, useProject } from "../../stores/project";
import { openDialog, select, selectTable } from "../../stores/view";
import { BucketDialog } from "../bucket-dialog";
import { PartitionSizes } from "../partition-sizes";
import { ColumnList } from "./column-list";
import { JoinList } from "./join-list";
import { KeyEditor } from "./key-editor";
import { LossSettings } from "./loss-settings";
import { NestSettings } from "./nest-settings";
import { Section } from "./section";
import { StorageSettings } from "./storage-settings";
import { UserTypes } from "./user-types";
import "./inspector.css";

/** Everything about the selected table, or about a nested column inside it. */
export function Inspector({ place }: { place: Place }) {
  const holder = holderAt(useProject(), place);
  const parent = { table: place.table, nest: place.nest.slice(0, -1) };
  return (
    <aside aria-label="Inspector">
      {isNest(holder) ? (
        <>
          <header>
            <IconButton
              label={`Back to ${parent.nest.at(-1) ?? place.table}`}
              Icon={ChevronLeft}
              onClick={() => select(parent)}
            />
            <strong className="cut">{[place.table, ...place.nest].join(" / ")}</strong>
          </header>
          <NestSettings place={place} nest={holder} />
        </>
      ) : (
        <>
          <TableHead name={place.table} table={holder} />
          <ServedQueries table={place.table} />
          <KeyEditor name={place.table} table={holder} />
        </>
      )}
      <ColumnList place={place} holder={holder} />
      <JoinList place={place} holder={holder} />
      <UserTypes columns={columnsOf(holder)} />
      {!isNest(holder) && (
        <>
          <Sizes name={place.table} table={holder} />
          <LossSettings name={place.table} table={holder} />
          <StorageSettings name={place.table} table={holder} />
        </>
      )}
    </aside>
  );
}

function TableHead({ name, table }: { name: string; table: Table }) {
  const { tables } = useProject();
  const copy = freeName(name, Object.keys(tables));
  const items = () => [
    {
      label: "Duplicate the table",
      act: () => edit({ kind: "addTable", name: copy, table }) && selectTable(copy),
    },
    { label: "Remove it from the project", act: () => edit({ kind: "removeTable", name }) },
  ];
  return (
    <header>
      <Text
        bare
        label="Table name"
        value={name}
        onCommit={(to) => edit({ kind: "renameTable", name, to }) && selectTable(to)}
      />
      <Menu items={items}>
        <IconButton label="More for this table" Icon={Ellipsis} />
      </Menu>
    </header>
  );
}

function Sizes({ name, table }: { name: string; table: Table }) {
  const result = usePreview((preview) => (preview.name === name ? preview.result : undefined));
  if (!result) return null;
  const split = (
    <button className="button small quiet" onClick={() => openDialog(<BucketDialog name={name} />)}>
      Split…
    </button>
  );
  return (
    <Section
      title={result.sample ? "Partitions of the sample" : "Partitions"}
      tools={table.clustering.length > 0 && split}
    >
      <PartitionSizes partitions={result.table.partitions} />
    </Section>
  );
}
