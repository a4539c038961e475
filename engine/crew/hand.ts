import { type Cluster, doing } from "../cassandra/cluster";
import { type WriteTask, Writer } from "../load/writer";
import { type RangeTask, type StagedTask, digestOfBlock, digestOfRange } from "../verify/digest";

/** What one thread can do with rows. Tasks and results are plain data, so they can cross to it. */
export function handOn(cluster: Cluster, signal: AbortSignal) {
  const writer = new Writer(cluster);
  return {
    write: (task: WriteTask) => writer.write(task, signal),
    digestStaged: (task: StagedTask) => digestOfBlock(task),
    digestStored: (task: RangeTask) =>
      doing("target", `Reading ${task.scan.keyspace}.${task.scan.table} back`, () =>
        digestOfRange(cluster, task, signal),
      ),
  };
}

export type Hand = ReturnType<typeof handOn>;
