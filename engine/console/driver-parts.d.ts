/** The parts of the driver that its own types leave out. Its version is pinned for their sake. */

declare module "cassandra-driver/lib/connection.js" {
  export interface WireType {
    readonly code: number;
    readonly info?: unknown;
  }
  export interface WireColumn {
    name: string;
    label?: string;
    readonly type: WireType;
  }
  export interface Response {
    readonly rows?: readonly Readonly<Record<string, Buffer | null>>[];
    readonly meta?: { readonly columns: readonly WireColumn[]; readonly pageState?: Buffer };
    readonly flags?: { readonly traceId?: object; readonly warnings?: string[] };
    readonly keyspaceSet?: string;
    readonly schemaChange?: Readonly<Record<string, string | undefined>>;
  }
  export default class Connection {
    constructor(endpoint: string, protocolVersion: number, options: object);
    readonly connected: boolean;
    readonly encoder: { decode(bytes: Buffer | null): unknown };
    readonly parser: { parseRows(frame: { meta: { columns: WireColumn[] } }, from: object): void };
    openAsync(): Promise<void>;
    send(request: object, options: object): Promise<Response>;
    close(): void;
  }
}

declare module "cassandra-driver/lib/requests.js" {
  export const QueryRequest: new (cql: string, values: undefined, options: object) => object;
}

declare module "cassandra-driver/lib/execution-options.js" {
  import type { Client, QueryOptions } from "cassandra-driver";
  export const DefaultExecutionOptions: { create(options: QueryOptions, client: Client): object };
}
