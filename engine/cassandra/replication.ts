import { Failure } from "../../app/failure";
import type { Replication } from "../../app/project/schema";
import { listed } from "../../app/words";

/** By default three replicas in each data centre, or as many as it has nodes. */
export function chooseReplication(
  stated: Replication | undefined,
  nodes: Map<string, number>,
): Replication {
  if (!stated) {
    const replicas = [...nodes].map(([centre, count]) => [centre, Math.min(count, 3)] as const);
    return { class: "NetworkTopologyStrategy", ...Object.fromEntries(replicas) };
  }
  const all = [...nodes.values()].reduce((sum, count) => sum + count, 0);
  for (const [centre, replicas] of Object.entries(stated).filter(([key]) => key !== "class")) {
    const available = centre === "replication_factor" ? all : (nodes.get(centre) ?? 0);
    if (Number(replicas) === 0 || available > Number(replicas) / 2) continue;
    const has = listed([...nodes].map(([name, count]) => `${count} in ${name}`));
    const message = `A quorum of "${centre}": ${replicas} cannot be met: the cluster's nodes are ${has}.`;
    const hint = "Correct the replication, or leave it out to get one that suits the cluster.";
    throw new Failure("schema", message, { place: "target.replication", hint });
  }
  return stated;
}
