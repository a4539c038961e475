import { type Problem, problemOf } from "../../app/failure";
import { type Cluster, doing } from "../cassandra/cluster";
import { preparedId, sendBatch } from "../cassandra/frames";
import { retried } from "../cassandra/retry";
import type { Block } from "../workspace/blocks";
import { BatchBody } from "./batch-body";
import { type Batch, type Batching, batchesOf } from "./batches";
import { type Absent, type EncodedRows, encodeRows } from "./encode";
import { Pace } from "./pace";
import { Slab } from "./slab";
import { type Destination, type Statements, statementsOf } from "./statements";

export interface WriteTask extends Pick<Batching, "first" | "continues"> {
  readonly destination: Destination;
  readonly block: Block;
  readonly absent: Absent;
  readonly timestamp: bigint;
  /** A list that is not frozen doubles if it is sent again at one timestamp, so each resend adds 1. */
  readonly laterWhenResent: boolean;
}

export interface Written {
  /** All of the block's rows, unless there is a problem. */
  readonly acknowledged: number;
  readonly problem?: Problem;
}

const UNSET_BYTES = 4;

/** Encodes blocks and sends them in batches. Each thread that writes has one. */
export class Writer {
  private readonly pace = new Pace();
  private readonly body = new BatchBody();

  constructor(private readonly cluster: Cluster) {}

  /** Ends, well or badly, only once no request of the block is under way. */
  async write(task: WriteTask, signal: AbortSignal): Promise<Written> {
    const { keyspace, name } = task.destination;
    const failures: unknown[] = [];
    const sent: Promise<unknown>[] = [];
    let acknowledged = 0;
    try {
      await doing("target", `Writing to ${keyspace}.${name}`, async () => {
        const prepare = async (cql: string) =>
          new Slab(await retried(() => preparedId(this.cluster.client, cql), signal));
        const statements = await statementsOf(task.destination, prepare);
        const rows = encodeRows(task.block, task.destination.layout.columns, task.absent);
        for (const batch of this.batches(rows, task)) {
          await this.pace.enter();
          if (failures.length > 0 || signal.aborted) {
            this.pace.leave();
            break;
          }
          const request = this.send(batch, rows, statements, task, signal)
            .then(
              () => (acknowledged += batch.rows),
              (error: unknown) => failures.push(error),
            )
            .finally(() => this.pace.leave());
          sent.push(request);
        }
        await Promise.all(sent);
        signal.throwIfAborted();
        if (failures.length > 0) throw failures[0];
      });
      return { acknowledged };
    } catch (error) {
      return { acknowledged, problem: problemOf(error) };
    }
  }

  private batches(rows: EncodedRows, { destination, first, continues }: WriteTask): Batch[] {
    const { keyspace, layout, keepsTimes } = destination;
    const replicasOf = (row: number) => {
      const key = this.routingKey(rows, row, destination);
      const replicas = key ? this.cluster.client.metadata.getReplicas(keyspace, key) : undefined;
      return String(replicas?.map(({ address }) => address).sort());
    };
    const surcharge = keepsTimes ? UNSET_BYTES * layout.columns.length ** 2 : 0;
    return batchesOf(rows, { layout, first, continues, surcharge, replicasOf });
  }

  /** The bytes that Cassandra takes a row's token from. With one node there is nothing to choose. */
  private routingKey(rows: EncodedRows, row: number, { layout }: Destination): Buffer | undefined {
    if (this.cluster.client.hosts.length === 1) return undefined;
    const parts = layout.partition.map(({ index }) => rows.valueOf(row, index));
    if (parts.length === 1) return parts[0];
    return Buffer.concat(
      parts.flatMap((part) => [Buffer.of(part.length >> 8, part.length), part, Buffer.of(0)]),
    );
  }

  private send(
    batch: Batch,
    rows: EncodedRows,
    statements: Statements,
    task: WriteTask,
    signal: AbortSignal,
  ) {
    const { body, pace, cluster } = this;
    const { destination, timestamp, laterWhenResent } = task;
    let sends = 0n;
    const content = () => {
      const now = Date.now();
      body.begin();
      for (const stretch of batch.stretches) statements(body, rows, stretch, now);
      return {
        statements: body.end(),
        timestamp: laterWhenResent ? timestamp + sends++ : timestamp,
      };
    };
    const routingKey = this.routingKey(rows, batch.stretches[0]?.from ?? 0, destination);
    const raw = { keyspace: destination.keyspace, routingKey, content };
    return retried(() => pace.timed(() => sendBatch(cluster.client, raw)), signal);
  }
}
