import { parentPort, workerData } from "node:worker_threads";
import { type FromEngine, jobSchema, toEngineSchema } from "../app/engine-contract";
import { Failure, certain, failureOf } from "../app/failure";
import { runJob } from "./job";
import type { HostLink } from "./run";

/** The entry of the worker thread that runs one job and then ends by itself. */

const PROGRESS_INTERVAL_MS = 100;

const port = certain(parentPort, "the port to the host");
const send = (message: FromEngine) => port.postMessage(message);
const stopping = new AbortController();
let waiting:
  { resolve(address: string | undefined): void; reject(error: unknown): void } | undefined;
let lastProgress = { at: 0, about: "" };

port.on("message", (data) => {
  const message = toEngineSchema.parse(data);
  if (message.kind === "stop") {
    stopping.abort(new Failure("interrupted", "The run was stopped."));
    waiting?.reject(stopping.signal.reason);
  } else if (message.problem) {
    waiting?.reject(failureOf(message.problem));
  } else {
    waiting?.resolve(message.address);
  }
});

const link: HostLink = {
  signal: stopping.signal,
  progress(progress) {
    const about = `${progress.stage} ${progress.subject} ${progress.finished}`;
    const at = performance.now();
    if (about === lastProgress.about && at - lastProgress.at < PROGRESS_INTERVAL_MS) return;
    lastProgress = { at, about };
    send({ kind: "progress", progress });
  },
  ask: (request) =>
    new Promise((resolve, reject) => {
      stopping.signal.throwIfAborted();
      waiting = { resolve, reject };
      send({ kind: "request", request });
    }),
};

void runJob(jobSchema.parse(workerData), link).then((report) => {
  send({ kind: "report", report });
  // This ends the thread alone. DuckDB is closed by now, so a driver's idle socket is all it cuts.
  process.exit(0);
});
