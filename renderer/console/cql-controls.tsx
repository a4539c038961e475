import { type Tab, cassandraConnections } from "../../app/console/kept";
import { CONSISTENCIES } from "../../app/console/keywords";
import { Check, Select } from "../parts/fields";
import { useProject } from "../stores/project";
import { useClusterCatalog } from "./cluster-catalog";
import { changeSettings } from "./tabs";

export function CqlControls({ tab: { id, settings } }: { tab: Tab }) {
  const { connection, keyspace, consistency, tracing } = settings;
  const connections = cassandraConnections(useProject());
  const keyspaces = useClusterCatalog(connection).value?.keyspaces ?? [];
  const gone = connections.includes(connection)
    ? []
    : [[connection, `${connection} (gone)`] as const];
  return (
    <>
      <Select
        bare
        label="Connection"
        value={connection}
        options={[...gone, ...connections]}
        onChange={(connection) => changeSettings(id, { connection, keyspace: undefined })}
      />
      <Select
        bare
        label="Keyspace in use"
        value={keyspace ?? ""}
        options={[["", "No keyspace"], ...new Set([...keyspaces, ...(keyspace ? [keyspace] : [])])]}
        onChange={(chosen) => changeSettings(id, { keyspace: chosen || undefined })}
      />
      <Select
        bare
        label="Consistency"
        value={consistency}
        options={CONSISTENCIES}
        onChange={(consistency) => changeSettings(id, { consistency })}
      />
      <Check
        label="Tracing"
        checked={tracing}
        onChange={(tracing) => changeSettings(id, { tracing })}
      />
    </>
  );
}
