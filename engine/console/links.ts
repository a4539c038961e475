import { once } from "node:events";
import { type Client, errors } from "cassandra-driver";
import { cqlName } from "../../app/cql/text";
import type { DesignContext } from "../../app/design-contract";
import { Failure, at } from "../../app/failure";
import { cassandraConnections } from "../../app/console/kept";
import { clusterOf, doing } from "../cassandra/cluster";
import type { Desk } from "../design/desk";
import { untilStopped } from "../network";
import { Line } from "./line";

const MOST_IDLE_LINES = 6;

/** A cluster that the console stays connected to, and its lines that no statement is using. */
export class Link {
  private readonly idle: Line[] = [];

  constructor(
    readonly client: Client,
    private readonly ended: AbortSignal,
  ) {
    ended.addEventListener("abort", () => this.idle.splice(0).forEach((line) => line.close()));
  }

  /** A line in that keyspace. If there is no such keyspace any more, it is in none. */
  async take(keyspace: string | undefined): Promise<Line> {
    const index = this.idle.findLastIndex((line) => line.isOpen && line.keyspace === keyspace);
    const [known] = index < 0 ? [] : this.idle.splice(index, 1);
    if (known) return known;
    const line = await Line.open(this.client);
    if (keyspace === undefined) return line;
    await line.send(`USE ${cqlName(keyspace)}`).catch((error: unknown) => {
      if (error instanceof errors.ResponseError) return;
      line.close();
      throw error;
    });
    return line;
  }

  giveBack(line: Line): void {
    if (this.ended.aborted || !line.isOpen) line.close();
    else if (this.idle.push(line) > MOST_IDLE_LINES) this.idle.shift()?.close();
  }
}

interface Held {
  /** All that it was opened with, so that an edit of the connection makes a new one. */
  readonly settings: string;
  readonly link: Promise<Link>;
  close(): void;
}

/** The console's links, one for each connection, until the project closes. */
export class Links {
  private readonly held = new Map<string, Held>();

  constructor(private readonly desk: Desk) {}

  /** If `work` fails on a link from before, it gets a new one. So it must be safe to repeat. */
  use<T>(
    name: string,
    context: DesignContext,
    signal: AbortSignal,
    work: (link: Link) => Promise<T>,
  ): Promise<T> {
    const attempt = async (): Promise<T> => {
      const before = this.held.get(name);
      const held = this.hold(name, context);
      const link = await untilStopped(held.link, signal);
      try {
        return await doing("target", `Asking the cluster of "${name}"`, () => work(link));
      } catch (error) {
        held.close();
        if (held === before && !signal.aborted) return attempt();
        throw error;
      }
    };
    return at(`connections.${name}`, attempt);
  }

  private hold(name: string, context: DesignContext): Held {
    const connection = context.project.connections[name];
    if (!cassandraConnections(context.project).includes(name)) {
      throw new Failure("usage", `The project has no Cassandra connection "${name}".`, {
        hint: "Choose another one for this tab.",
      });
    }
    const settings = JSON.stringify([connection, context.secrets[name]]);
    const known = this.held.get(name);
    if (known?.settings === settings) return known;
    known?.close();

    const forget = () => this.held.get(name) === held && this.held.delete(name);
    let opened: (link: Link) => void;
    const task = this.desk.start((signal) =>
      this.desk.withAccess(context, signal, async (access) => {
        const { client } = await clusterOf(name, access);
        signal.throwIfAborted();
        opened(new Link(client, signal));
        await once(signal, "abort");
      }),
    );
    const link = new Promise<Link>((resolve, reject) => {
      opened = resolve;
      task.result.finally(forget).catch(reject);
    });
    const close = () => {
      forget();
      void task.stop("The connection was closed.");
    };
    const held: Held = { settings, link, close };
    this.held.set(name, held);
    return held;
  }
}
