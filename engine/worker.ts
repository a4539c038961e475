import { parentPort, workerData } from "node:worker_threads";
import {
  type EngineAnswer,
  type EngineRequest,
  type FromEngine,
  jobSchema,
  toEngineSchema,
} from "../app/engine-contract";
import { Failure, certain, failureOf } from "../app/failure";
import { runJob } from "./job";
import { untilStopped } from "./network";
import type { HostLink } from "./run";

/** The entry of the worker thread that runs one job and then ends by itself. */

const PROGRESS_INTERVAL_MS = 100;

const port = certain(parentPort, "the port to the host");
const send = (message: FromEngine) => port.postMessage(message);
const stopping = new AbortController();
let waiting: { resolve(answer: EngineAnswer): void; reject(error: unknown): void } | undefined;
let lastAnswer: Promise<unknown> = Promise.resolve();
let lastProgress = { at: 0, about: "" };

port.on("message", (data) => {
  const message = toEngineSchema.parse(data);
  if (message.kind === "stop") stopping.abort(new Failure("interrupted", "The run was stopped."));
  else if (message.problem) waiting?.reject(failureOf(message.problem));
  else waiting?.resolve(message);
});

/** The host answers one request at a time. */
function answerTo(request: EngineRequest): Promise<EngineAnswer> {
  const answer = lastAnswer.then(
    () =>
      new Promise<EngineAnswer>((resolve, reject) => {
        waiting = { resolve, reject };
        send({ kind: "request", request });
      }),
  );
  lastAnswer = answer.catch(() => {});
  return answer;
}

async function unlessStopped(request: EngineRequest): Promise<EngineAnswer> {
  stopping.signal.throwIfAborted();
  return untilStopped(answerTo(request), stopping.signal);
}

const link: HostLink = {
  signal: stopping.signal,
  progress(progress) {
    const about = `${progress.stage} ${progress.subject} ${progress.finished}`;
    const at = performance.now();
    if (about === lastProgress.about && at - lastProgress.at < PROGRESS_INTERVAL_MS) return;
    lastProgress = { at, about };
    send({ kind: "progress", progress });
  },
  ask: async (request) => (await unlessStopped(request)).address,
  consent: async (tables) => (await unlessStopped({ kind: "repair", tables })).choice,
  keep: async (checkpoint) => void (await answerTo({ kind: "checkpoint", checkpoint })),
};

void runJob(jobSchema.parse(workerData), link).then((report) => {
  send({ kind: "report", report });
  // This ends the thread alone. DuckDB is closed by now, so a driver's idle socket is all it cuts.
  process.exit(0);
});
