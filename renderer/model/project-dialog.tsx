import { Plus, X } from "lucide-react";
import { useState } from "react";
import { isCassandra } from "../../app/project/connections";
import { Dialog } from "../parts/dialog";
import { IconButton, Input, Select } from "../parts/fields";
import { useAnswer } from "../parts/use-answer";
import { commit, useProject, useProjectStore } from "../stores/project";

const STRATEGIES = [
  ["", "Suited to the cluster: up to 3 in each data centre"],
  ["NetworkTopologyStrategy", "Set for each data centre"],
  ["SimpleStrategy", "SimpleStrategy"],
] as const;

export function ProjectDialog() {
  const { name: oldName, target, connections } = useProject();
  const connected = useProjectStore((state) => state.connected);
  const { class: oldClass, ...oldReplicas } = target.replication ?? {};
  const [form, setForm] = useState({
    name: oldName,
    connection: target.connection,
    keyspace: target.keyspace,
    rate: String(target.rate ?? ""),
    strategy: oldClass ?? ("" as const),
  });
  const [typed, setReplicas] = useState(
    oldClass &&
      Object.entries(oldReplicas).map(([centre, count]) => ({ centre, count: String(count) })),
  );
  const change = (part: Partial<typeof form>) => setForm({ ...form, ...part });

  const { name, connection, keyspace, rate, strategy } = form;
  const perCentre = strategy === "NetworkTopologyStrategy";
  const view = useAnswer(
    "viewTarget",
    perCentre && !typed && connected && connection === target.connection ? {} : undefined,
  ).value;
  const found = view?.dataCenters.map((centre) => ({
    centre: centre.name,
    count: String(Math.min(3, centre.nodes)),
  }));
  const replicas = typed ??
    found ?? [{ centre: perCentre ? "" : "replication_factor", count: "1" }];
  const clusters = Object.entries(connections).filter(([, connection]) => isCassandra(connection));

  function save() {
    const counts = Object.fromEntries(replicas.map(({ centre, count }) => [centre, Number(count)]));
    commit([
      {
        kind: "setProject",
        name,
        target: {
          connection,
          keyspace,
          replication: strategy ? Object.assign({ class: strategy }, counts) : undefined,
          rate: rate ? Number(rate) : undefined,
        },
      },
    ]);
  }

  return (
    <Dialog title="Project and target" action={{ label: "Save", act: save }}>
      <Input
        label="Project name"
        required
        value={name}
        onChange={(text) => change({ name: text })}
      />
      <div className="fields">
        <Select
          label="Target connection"
          value={connection}
          options={clusters.map(([one]) => one)}
          onChange={(one) => change({ connection: one })}
        />
        <Input
          label="Keyspace"
          required
          value={keyspace}
          onChange={(text) => change({ keyspace: text })}
        />
      </div>
      <Select
        label="Replication, if the keyspace is new"
        value={strategy}
        options={STRATEGIES}
        onChange={(one) => {
          change({ strategy: one });
          setReplicas(undefined);
        }}
      />
      {strategy &&
        replicas.map((row, index) => (
          <div className="fields" key={index}>
            {perCentre && (
              <Input
                label="Data centre"
                required
                value={row.centre}
                onChange={(centre) => setReplicas(replicas.with(index, { ...row, centre }))}
              />
            )}
            <Input
              label="Replicas"
              type="number"
              min={0}
              required
              value={row.count}
              onChange={(count) => setReplicas(replicas.with(index, { ...row, count }))}
            />
            {perCentre && (
              <IconButton
                label="Remove this data centre"
                Icon={X}
                disabled={replicas.length === 1}
                onClick={() => setReplicas(replicas.toSpliced(index, 1))}
              />
            )}
            {perCentre && (
              <IconButton
                label="Add a data centre"
                Icon={Plus}
                onClick={() => setReplicas([...replicas, { centre: "", count: "3" }])}
              />
            )}
          </div>
        ))}
      <Input
        label="Most rows to write in a second, to spare a live cluster"
        type="number"
        min={1}
        placeholder="No limit"
        value={rate}
        onChange={(text) => change({ rate: text })}
      />
    </Dialog>
  );
}
