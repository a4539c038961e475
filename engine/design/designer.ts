import type { LivePreview } from "../../app/design";
import { DESIGN_CALLS, type DesignCall, type DesignContext } from "../../app/design-contract";
import { at } from "../../app/failure";
import type { PassedCall } from "../../app/passed-calls";
import { consoleHandlers } from "../console/handlers";
import { queryHandlers } from "../queries/handlers";
import { sparkHandlers } from "../spark/handlers";
import { sqlHandlers } from "../sql/handlers";
import { describe } from "./describe";
import { Desk, type Task } from "./desk";
import type { HandlersOf } from "./handlers";
import { livePreview } from "./live-preview";
import { proposeJoins } from "./propose-joins";
import { readRejects } from "./rejects";
import { Samples } from "./samples";
import { viewTarget } from "./target-view";

/** Answers the design screens. Calls run side by side, so none waits behind a long read. */
export class Designer {
  private readonly desk: Desk;
  private readonly samples: Samples;
  private readonly handlers: HandlersOf<DesignCall>;
  /** The latest preview for each value of `whole`. */
  private readonly previews = new Map<boolean, Task<LivePreview>>();

  constructor(folder: string, localAddress: () => Promise<string>) {
    this.desk = new Desk(folder, localAddress);
    this.samples = new Samples(this.desk);
    const parts = { desk: this.desk, samples: this.samples };
    this.handlers = {
      ...this.ownHandlers,
      ...consoleHandlers(parts),
      ...queryHandlers(parts),
      ...sparkHandlers(parts),
      ...sqlHandlers(parts),
    };
  }

  answer(name: DesignCall, input: unknown, context: DesignContext): Promise<unknown> {
    const handle = this.handlers[name] as (...args: unknown[]) => Promise<unknown>;
    return this.desk.start(async (signal) =>
      handle(DESIGN_CALLS[name].input.parse(input), context, signal),
    ).result;
  }

  close(): Promise<void> {
    return this.desk.close();
  }

  private readonly ownHandlers: HandlersOf<Exclude<DesignCall, PassedCall>> = {
    testConnection: ({ name }, context, signal) =>
      this.desk.withConnector(name, context, signal, async (connector) => ({
        reached: await at(`connections.${name}`, () => connector.identify()),
      })),
    browse: ({ connection, folder }, context, signal) =>
      this.desk.withConnector(connection, context, signal, (connector) => connector.browse(folder)),
    describe: ({ source }, context, signal) => describe(source, context, this.desk, signal),
    relations: ({ source }, context, signal) =>
      this.desk.withConnector(
        source.connection,
        context,
        signal,
        async (connector) => connector.relations?.(source) ?? [],
      ),
    proposeJoins: ({ from, to }, context) =>
      this.samples.use(context, (shelf, workspace) => proposeJoins(from, to, shelf, workspace))
        .result,
    preview: ({ table, whole }, context) => {
      void this.previews.get(whole)?.stop("A later preview took the place of this one.");
      const task = this.samples.use(context, (shelf, workspace, signal) =>
        livePreview({ name: table, whole, context, shelf, workspace, signal, desk: this.desk }),
      );
      this.previews.set(whole, task);
      return task.result;
    },
    resample: () => this.samples.forget().then(() => null),
    viewTarget: (_, context, signal) => this.desk.withAccess(context, signal, viewTarget),
    rejects: readRejects,
  };
}
