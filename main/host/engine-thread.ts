import { Worker } from "node:worker_threads";
import {
  type EngineAnswer,
  type EngineRequest,
  type Job,
  type ToEngine,
  fromEngineSchema,
} from "../../app/engine-contract";
import { messageOf, problemOf } from "../../app/failure";
import type { Progress } from "../../app/progress";
import { type Report, failedReport } from "../../app/report";
import { workerPath } from "./worker-path";

export interface EngineListener {
  progress(progress: Progress): void;
  answer(request: EngineRequest): Promise<EngineAnswer>;
}

/**
 * Runs a job on a worker thread of its own. Stopping only asks the worker to end: terminating it
 * during a query would abort the whole process.
 */
export function runOnThread(
  job: Job,
  listener: EngineListener,
  signal: AbortSignal,
  script = workerPath("engine"),
): Promise<Report> {
  return new Promise((resolve) => {
    const worker = new Worker(script, { workerData: job });
    const send = (message: ToEngine) => worker.postMessage(message);
    const stop = () => send({ kind: "stop" });
    let report: Report | undefined;
    let cause: unknown = "it ended without a report";

    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    worker.on("message", (data) => {
      const message = fromEngineSchema.parse(data);
      if (message.kind === "progress") listener.progress(message.progress);
      else if (message.kind === "report") report = message.report;
      else {
        listener.answer(message.request).then(
          (answer) => send({ kind: "answer", ...answer }),
          (error: unknown) => send({ kind: "answer", problem: problemOf(error) }),
        );
      }
    });
    worker.on("error", (error) => (cause = error));
    worker.on("exit", () => {
      signal.removeEventListener("abort", stop);
      resolve(
        report ??
          failedReport({
            code: "interrupted",
            message: `The engine stopped unexpectedly: ${messageOf(cause)}.`,
            hint: "Resume the run, or start it again.",
          }),
      );
    });
  });
}
