import { Plus, X } from "lucide-react";
import { CQL_TYPES, isCqlType } from "../../../app/cql/types";
import type { NestSettings as Settings } from "../../../app/edits/edit";
import { certain } from "../../../app/failure";
import type { Place } from "../../../app/model/place";
import type { Nest } from "../../../app/project/schema";
import { Check, IconButton, Select, Text } from "../../parts/fields";
import { Menu } from "../../parts/menu";
import { commit, edit, useProject } from "../../stores/project";
import { openDialog } from "../../stores/view";
import { JoinDialog } from "../join-dialog";
import { JoinCard } from "./join-list";
import { Section } from "./section";

const ORDERS = [
  ["asc", "Ascending"],
  ["desc", "Descending"],
] as const;

export function NestSettings({ place, nest }: { place: Place; nest: Nest }) {
  const { sources } = useProject();
  const set = (settings: Settings) => edit({ kind: "setNest", place, settings });
  const { collection, key, orderBy, fields } = nest;
  const scalars = fields.filter((field) => "value" in field);
  const orders = () =>
    scalars.map(({ name, value }) => ({
      label: name,
      act: () => set({ orderBy: [...orderBy, { value, order: "asc" }] }),
    }));

  function become(kind: Nest["collection"]) {
    const { type = "text", value = "''" } = scalars[0] ?? {};
    // Cassandra itself orders a set or a map.
    set({
      collection: kind,
      key: kind === "map" ? { type: isCqlType(type) ? type : "text", value } : undefined,
      orderBy: kind === "list" ? orderBy : [],
    });
  }
  const changeLink = () =>
    openDialog(
      <JoinDialog
        nesting
        place={{ table: place.table, nest: place.nest.slice(0, -1) }}
        source={certain(sources[nest.source], nest.source)}
        join={{ ...nest, kind: "left" }}
        onSave={({ on }) => commit([{ kind: "setNest", place, settings: { on } }])}
      />,
    );

  return (
    <>
      <Section title="Collection">
        <JoinCard join={nest} title={`Rows of ${nest.source}`} onClick={changeLink} />
        <div className="fields">
          <Select
            label="Kind"
            value={collection}
            options={["list", "set", "map"]}
            onChange={become}
          />
          <Text
            label="User type"
            placeholder="None: plain values"
            value={nest.typeName}
            onCommit={(name) => set({ typeName: name.trim() || undefined })}
          />
        </div>
        {fields.length > 1 && (
          <p className="caption">For plain values, keep one field and clear the user type.</p>
        )}
        {key && (
          <div className="fields">
            <Text
              label="Map key"
              value={key.value}
              onCommit={(value) => set({ key: { ...key, value } })}
            />
            <Select
              label="Type of the key"
              value={key.type}
              options={CQL_TYPES}
              onChange={(type) => set({ key: { ...key, type } })}
            />
          </div>
        )}
        <Check
          label="Frozen: written and read as a whole"
          checked={nest.frozen}
          disabled={place.nest.length > 1}
          onChange={(frozen) => set({ frozen })}
        />
      </Section>
      {collection === "list" && (
        <Section
          title="Order"
          tools={
            <Menu items={orders}>
              <IconButton label="Add an order" Icon={Plus} />
            </Menu>
          }
        >
          {orderBy.length === 0 && <p className="caption">By the fields, from the first.</p>}
          {orderBy.map((by, index) => (
            <div className="fields" key={index}>
              <Text
                bare
                label={`Order ${index + 1}`}
                value={by.value}
                onCommit={(value) => set({ orderBy: orderBy.with(index, { ...by, value }) })}
              />
              <Select
                bare
                label={`Direction ${index + 1}`}
                value={by.order}
                options={ORDERS}
                onChange={(order) => set({ orderBy: orderBy.with(index, { ...by, order }) })}
              />
              <IconButton
                label={`Remove order ${index + 1}`}
                Icon={X}
                onClick={() => set({ orderBy: orderBy.toSpliced(index, 1) })}
              />
            </div>
          ))}
        </Section>
      )}
    </>
  );
}
