import { Worker } from "node:worker_threads";
import {
  DESIGN_CALLS,
  type DesignCall,
  type DesignContext,
  type DesignInput,
  type DesignOutput,
  type ToDesign,
  fromDesignSchema,
} from "../../app/design-contract";
import { Failure, failureOf, messageOf, problemOf } from "../../app/failure";
import { workerPath } from "./worker-path";
import { withWorkspace } from "./workspaces";

/** One worker, from before its start until its workspace is gone. */
interface Life {
  readonly pending: Map<number, { resolve(value: unknown): void; reject(error: unknown): void }>;
  readonly ended: Promise<void>;
  send(message: ToDesign): void;
}

/** The host's end of the design worker, which starts at the first call, and anew if it has died. */
export class DesignThread {
  private life: Life | undefined;
  private calls = 0;
  private closed: Promise<unknown> | undefined;

  constructor(
    private readonly startLocal: () => Promise<string>,
    private readonly script = workerPath("design"),
  ) {}

  async ask<Name extends DesignCall>(
    name: Name,
    input: DesignInput<Name>,
    context: DesignContext,
  ): Promise<DesignOutput<Name>> {
    const { pending, send } = (this.life ??= this.start());
    const id = this.calls++;
    const value = await new Promise((resolve, reject) => {
      pending.set(id, { resolve, reject });
      send({ kind: "call", id, name, input, context });
    }).finally(() => pending.delete(id));
    return DESIGN_CALLS[name].output.parse(value) as DesignOutput<Name>;
  }

  /** Only asks the worker to end: terminating it during a query would abort the whole process. */
  async close(why = "The project was closed."): Promise<void> {
    const { life } = this;
    this.life = undefined;
    for (const { reject } of life?.pending.values() ?? []) {
      reject(new Failure("interrupted", why));
    }
    life?.send({ kind: "close" });
    await (this.closed = Promise.all([this.closed, life?.ended]));
  }

  private start(): Life {
    const pending: Life["pending"] = new Map();
    const early: ToDesign[] = [];
    let worker: Worker | undefined;
    const send = (message: ToDesign) =>
      void (worker ? worker.postMessage(message) : early.push(message));
    const fail = (error: unknown) => {
      if (this.life?.pending === pending) this.life = undefined;
      for (const { reject } of pending.values()) reject(error);
    };
    const receive = (data: unknown) => {
      const message = fromDesignSchema.parse(data);
      if (message.kind === "value") pending.get(message.id)?.resolve(message.value);
      else if (message.kind === "problem")
        pending.get(message.id)?.reject(failureOf(message.problem));
      else {
        this.startLocal().then(
          (address) => send({ kind: "local", address }),
          (error: unknown) => send({ kind: "local", problem: problemOf(error) }),
        );
      }
    };

    const ended = withWorkspace(async (folder) => {
      const started = (worker = new Worker(this.script, { workerData: folder }));
      let cause: unknown;
      started.on("message", receive).on("error", (error) => (cause = error));
      early.splice(0).forEach(send);
      const status = await new Promise<number>((resolve) => started.on("exit", resolve));
      const why = cause === undefined ? `it ended with status ${status}` : messageOf(cause);
      fail(
        new Failure("internal", `The engine stopped unexpectedly: ${why}.`, {
          hint: "Your project is safe. Try again, and the engine starts anew.",
        }),
      );
    }).catch(fail);
    return { pending, ended, send };
  }
}
