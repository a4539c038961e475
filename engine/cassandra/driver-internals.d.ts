/** The parts of cassandra-driver that `frames.ts` uses beneath its public interface. */

declare module "cassandra-driver/lib/execution-options" {
  import type { Client, ExecutionOptions, QueryOptions } from "cassandra-driver";
  export const DefaultExecutionOptions: {
    create(options: QueryOptions, client: Client): ExecutionOptions;
  };
}

declare module "cassandra-driver/lib/prepare-handler" {
  import type { Client, policies } from "cassandra-driver";
  const PrepareHandler: {
    getPrepared(
      client: Client,
      policy: policies.loadBalancing.LoadBalancingPolicy,
      cql: string,
      keyspace: undefined,
    ): Promise<{ queryId: Buffer }>;
  };
  export default PrepareHandler;
}

declare module "cassandra-driver/lib/request-handler" {
  import type { Client, ExecutionOptions } from "cassandra-driver";
  export interface Request {
    readonly query: string;
    readonly consistency: number;
    write(encoder: { readonly protocolVersion: number }, streamId: number): Buffer;
    clone(): Request;
  }
  const RequestHandler: {
    send(request: Request, options: ExecutionOptions, client: Client): Promise<unknown>;
  };
  export default RequestHandler;
}

declare module "cassandra-driver/lib/streams" {
  interface Frame {
    readonly header: unknown;
    readonly flagsInfo: unknown;
    readonly meta: { readonly columns: readonly { readonly name: string }[] };
  }
  interface FrameReader {
    readonly buf: Buffer;
    readonly offset: number;
    readInt(): number;
  }
  export class Parser {
    parseRows(this: Parser, frame: Frame, reader: FrameReader): void;
    push(item: unknown): void;
  }
}
