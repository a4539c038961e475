import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { Failure, certain, failureOf, messageOf } from "../../app/failure";
import { type Cluster, peersOf } from "../cassandra/cluster";
import type { Run } from "../run";
import { type Hand, handOn } from "./hand";
import type { Briefing, FromHand, ToHand } from "./messages";

/** A thread takes a third of a second to start and connect, which fewer rows do not repay. */
const ROWS_A_THREAD = 100_000;
const MOST_THREADS = 8;

/** The threads that share the writing or reading of one table. */
export class Crew {
  private readonly stopping = new AbortController();
  private readonly workers: Worker[] = [];
  private readonly members: { readonly hand: Hand; tasks: number }[];
  private readonly running = new Set<Promise<void>>();
  /** Aborted at the first failure, and when the run is stopped. */
  readonly signal = this.stopping.signal;

  /** One core is left to the workspace. A crew of one is the engine's own thread. */
  constructor(
    cluster: Cluster,
    rows: number,
    private readonly run: Run,
  ) {
    const useful = Math.min(
      availableParallelism() - 1,
      MOST_THREADS,
      Math.floor(rows / ROWS_A_THREAD),
    );
    const threads = run.job.limits?.threads ?? useful;
    const briefing = { job: run.job, address: cluster.address, peers: peersOf(cluster) };
    const hands =
      threads > 1
        ? Array.from({ length: threads }, () => this.onThread(briefing))
        : [handOn(cluster, this.signal)];
    this.members = hands.map((hand) => ({ hand, tasks: 0 }));
  }

  /** Runs `producers`, which give out tasks. It ends, well or badly, only once all have ended. */
  async drive(...producers: (() => Promise<void>)[]): Promise<void> {
    const stop = () => this.fail(this.run.signal.reason);
    this.run.signal.addEventListener("abort", stop);
    await Promise.all(
      producers.map((produce) => produce().catch((error: unknown) => this.fail(error))),
    );
    await Promise.all(this.running);
    this.run.signal.removeEventListener("abort", stop);
    await Promise.all(this.workers.map((worker) => worker.terminate()));
    this.signal.throwIfAborted();
  }

  /** Starts a task on the least busy thread, as soon as that has fewer than `depth`. */
  async give(depth: number, task: (hand: Hand) => Promise<void>): Promise<void> {
    while (this.running.size >= depth * this.members.length) await Promise.race(this.running);
    this.run.signal.throwIfAborted();
    this.signal.throwIfAborted();
    const member = this.members.reduce((least, one) => (one.tasks < least.tasks ? one : least));
    member.tasks++;
    const ended: Promise<void> = task(member.hand)
      .catch((error: unknown) => this.fail(error))
      .finally(() => {
        member.tasks--;
        this.running.delete(ended);
      });
    this.running.add(ended);
  }

  private fail(error: unknown): void {
    if (this.signal.aborted) return;
    this.stopping.abort(error);
    for (const worker of this.workers) worker.postMessage({ kind: "stop" } satisfies ToHand);
  }

  private onThread(workerData: Briefing): Hand {
    const worker = new Worker(join(__dirname, "crew.cjs"), { workerData });
    this.workers.push(worker);
    const pending = new Map<
      number,
      { resolve(result: never): void; reject(error: unknown): void }
    >();
    let calls = 0;
    worker.on("message", (answer: FromHand) => {
      const { resolve, reject } = certain(pending.get(answer.id), "a task");
      pending.delete(answer.id);
      if ("problem" in answer) reject(failureOf(answer.problem));
      else resolve(answer.result as never);
    });
    worker.on("error", (error) => {
      const failure = new Failure(
        "internal",
        `A thread of the engine stopped: ${messageOf(error)}`,
      );
      this.fail(failure);
      for (const { reject } of pending.values()) reject(failure);
    });
    const call = (name: keyof Hand) => (task: unknown) =>
      new Promise<never>((resolve, reject) => {
        pending.set(calls, { resolve, reject });
        worker.postMessage({ kind: "task", id: calls++, name, task } satisfies ToHand);
      });
    return {
      write: call("write"),
      digestStaged: call("digestStaged"),
      digestStored: call("digestStored"),
    };
  }
}
