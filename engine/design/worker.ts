import { parentPort, workerData } from "node:worker_threads";
import * as z from "zod";
import { type FromDesign, toDesignSchema } from "../../app/design-contract";
import { certain, failureOf, problemOf } from "../../app/failure";
import { Designer } from "./designer";

/** The entry of the worker thread that answers the design screens while a project is open. */

const port = certain(parentPort, "the port to the host");
const send = (message: FromDesign) => port.postMessage(message);
const waiting: { resolve(address: string): void; reject(error: unknown): void }[] = [];

const designer = new Designer(
  z.string().parse(workerData),
  () =>
    new Promise((resolve, reject) => {
      if (waiting.push({ resolve, reject }) === 1) send({ kind: "local" });
    }),
);

port.on("message", (data) => {
  const message = toDesignSchema.parse(data);
  if (message.kind === "call") {
    const { id, name, input, context } = message;
    designer.answer(name, input, context).then(
      (value) => send({ kind: "value", id, value }),
      (error: unknown) => send({ kind: "problem", id, problem: problemOf(error) }),
    );
  } else if (message.kind === "local") {
    for (const { resolve, reject } of waiting.splice(0)) {
      if (message.problem) reject(failureOf(message.problem));
      else resolve(certain(message.address, "the local address"));
    }
  } else {
    // This ends the thread alone, once DuckDB is closed.
    void designer.close().finally(() => process.exit(0));
  }
});

// A thread that ends during a query aborts the whole process, so even a crash closes DuckDB first.
process.once("uncaughtException", (error) => {
  void designer.close().finally(() => {
    throw error;
  });
});
