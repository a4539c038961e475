import type { Client, ClientOptions, Host, QueryOptions } from "cassandra-driver";
import Connection, { type Response } from "cassandra-driver/lib/connection.js";
import { DefaultExecutionOptions } from "cassandra-driver/lib/execution-options.js";
import { QueryRequest } from "cassandra-driver/lib/requests.js";

interface Insides {
  readonly options: ClientOptions & { readonly sni?: object };
  readonly controlConnection: { readonly host: Host | null; readonly protocolVersion: number };
}

/**
 * One socket to one node, as cqlsh has, with the client's login and encryption. The client itself
 * will not do for a user's statements: it repeats some, applies a USE to all of its callers, turns
 * values into numbers and dates, and keeps only one of two columns with the same name.
 */
export class Line {
  /** Where a USE has left it. */
  keyspace: string | undefined;

  private constructor(
    private readonly client: Client,
    private readonly socket: Connection,
  ) {}

  static async open(client: Client): Promise<Line> {
    const { options, controlConnection } = client as unknown as Insides;
    const host = [controlConnection.host, ...client.hosts.values()].find(
      (one) => one?.isUp() && one.datacenter === options.localDataCenter,
    );
    if (!host) throw new Error("no node of the data centre is up");
    const endpoint = options.sni ? String(host.hostId) : host.address;
    const socket = new Connection(endpoint, controlConnection.protocolVersion, options);
    try {
      await socket.openAsync();
    } catch (error) {
      socket.close();
      throw error;
    }
    socket.encoder.decode = (bytes) => bytes;
    const parseRows = socket.parser.parseRows.bind(socket.parser);
    socket.parser.parseRows = (frame, from) => {
      for (const [index, column] of frame.meta.columns.entries()) {
        column.label ??= column.name;
        column.name = String(index);
      }
      parseRows(frame, from);
    };
    return new Line(client, socket);
  }

  get isOpen(): boolean {
    return this.socket.connected;
  }

  /** Waits for as long as the server takes. A row holds each cell's bytes under its position. */
  async send(cql: string, options: QueryOptions = {}): Promise<Response> {
    const all = DefaultExecutionOptions.create({ ...options, readTimeout: 0 }, this.client);
    const response = await this.socket.send(new QueryRequest(cql, undefined, all), all);
    this.keyspace = response.keyspaceSet ?? this.keyspace;
    return response;
  }

  close(): void {
    this.socket.close();
  }
}
