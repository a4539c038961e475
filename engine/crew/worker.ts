import { parentPort, workerData } from "node:worker_threads";
import { Failure, certain, problemOf } from "../../app/failure";
import { clusterOf } from "../cassandra/cluster";
import { retried } from "../cassandra/retry";
import type { Access } from "../run";
import { handOn } from "./hand";
import type { Briefing, FromHand, ToHand } from "./messages";

/** The entry of a thread that writes and reads rows for the engine, over connections of its own. */

const port = certain(parentPort, "the port to the engine");
const { job, address, peers } = workerData as Briefing;
const stopping = new AbortController();
const { signal } = stopping;
// The connections end with the thread.
const access: Access = {
  job,
  signal,
  ask: async () => address,
  progress() {},
  notice() {},
  atEnd() {},
};

const isUnreachable = (error: unknown) =>
  error instanceof Failure && error.problem.code === "unreachable";
let attempts = 0;
const hand = retried(
  () => clusterOf(job.project.target.connection, attempts++ > 0 ? { ...access, peers } : access),
  signal,
  isUnreachable,
).then((cluster) => handOn(cluster, signal));
// Each task tells of a failure to connect.
hand.catch(() => {});

const send = (message: FromHand) => port.postMessage(message);

port.on("message", (message: ToHand) => {
  if (message.kind === "stop")
    return stopping.abort(new Failure("interrupted", "The run was stopped."));
  const { id, name, task } = message;
  hand
    .then((own) => (own[name] as (task: unknown) => Promise<unknown>)(task))
    .then(
      (result) => send({ id, result }),
      (error: unknown) => send({ id, problem: problemOf(error) }),
    );
});
