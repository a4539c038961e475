import { type Client, types } from "cassandra-driver";
import { DefaultExecutionOptions } from "cassandra-driver/lib/execution-options";
import PrepareHandler from "cassandra-driver/lib/prepare-handler";
import RequestHandler, { type Request } from "cassandra-driver/lib/request-handler";
import { Parser } from "cassandra-driver/lib/streams";

/**
 * Rows pass through the driver as the bytes of whole frames. Its connections, logins, routing and
 * preparing all apply, but not its work on each cell, which costs more than the server's own. No
 * public call allows that, so the driver's version is pinned, and only this file reaches inside.
 */

const HEADER_BYTES = 9;
const BATCH = 0x0d;
const WITH_TIMESTAMP = 0x20;
/** DataStax Enterprise's own versions of the protocol have four bytes of flags. */
const FIRST_DSE_VERSION = 0x41;
const CONSISTENCY = types.consistencies.localQuorum;

export async function preparedId(client: Client, cql: string): Promise<Buffer> {
  const policy = DefaultExecutionOptions.create({}, client).getLoadBalancingPolicy();
  return (await PrepareHandler.getPrepared(client, policy, cql, undefined)).queryId;
}

export interface RawBatch {
  readonly keyspace: string;
  /** The partition key whose replicas it goes to. */
  readonly routingKey: Buffer | undefined;
  /** Asked anew each time that the batch is put on a connection. */
  content(): { readonly statements: Buffer; readonly timestamp: bigint };
}

export function sendBatch(
  client: Client,
  { keyspace, routingKey, content }: RawBatch,
): Promise<unknown> {
  const request: Request = {
    query: "BATCH",
    consistency: CONSISTENCY,
    clone: () => request,
    write({ protocolVersion }, streamId) {
      const { statements, timestamp } = content();
      const flagBytes = protocolVersion >= FIRST_DSE_VERSION ? 4 : 1;
      const frame = Buffer.allocUnsafe(HEADER_BYTES + statements.length + 2 + flagBytes + 8);
      frame[0] = protocolVersion;
      frame[1] = 0;
      frame.writeInt16BE(streamId, 2);
      frame[4] = BATCH;
      frame.writeUInt32BE(frame.length - HEADER_BYTES, 5);
      const end = frame.writeUInt16BE(
        CONSISTENCY,
        HEADER_BYTES + statements.copy(frame, HEADER_BYTES),
      );
      frame.writeBigInt64BE(timestamp, frame.writeUIntBE(WITH_TIMESTAMP, end, flagBytes));
      return frame;
    },
  };
  const options = DefaultExecutionOptions.create({ keyspace, routingKey }, client);
  return RequestHandler.send(request, options, client);
}

/** A SELECT whose first column has this name is answered with one `RawPage` in place of its rows. */
export const RAW_ALIAS = "widerow: the page as it came";

export interface RawPage {
  readonly rows: number;
  /** Each cell as its length, negative for null, and its bytes. Other data may follow the last. */
  readonly bytes: Buffer;
}

const { parseRows } = Parser.prototype;
Parser.prototype.parseRows = function (frame, reader) {
  const { header, meta, flagsInfo: flags } = frame;
  if (meta.columns[0]?.name !== RAW_ALIAS) return parseRows.call(this, frame, reader);
  const page: RawPage = { rows: reader.readInt(), bytes: reader.buf.subarray(reader.offset) };
  this.push({ header, result: { rows: [page], meta, flags } });
};
