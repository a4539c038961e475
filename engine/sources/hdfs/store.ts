import { posix } from "node:path";
import { text } from "node:stream/consumers";
import { z } from "zod";
import { Failure } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import { figure } from "../../../app/words";
import { networkCause } from "../../network";
import type { Entry, Store } from "../files/store";
import { WebHdfs, parsedJson } from "./webhdfs";

const entrySchema = z
  .object({ pathSuffix: z.string(), type: z.string(), length: z.number() })
  .transform((status): Entry => ({
    name: status.pathSuffix,
    folder: status.type === "DIRECTORY",
    size: status.length,
  }));
const statusSchema = z.object({ FileStatus: entrySchema });
const listingSchema = z.object({ FileStatuses: z.object({ FileStatus: z.array(entrySchema) }) });

export function hdfsStore(connection: ConnectionOf<"hdfs">, signal: AbortSignal): Store {
  const hdfs = new WebHdfs(connection, signal);
  const locate = (path: string) => connection.url.replace(/\/+$/, "") + posix.join("/", path);
  const gone = (path: string) => new Failure("not-found", `${locate(path)} no longer exists.`);

  async function ask<T>(op: string, path: string, schema: z.ZodType<T>): Promise<T | undefined> {
    const response = await hdfs.request(op, path);
    if (!response) return undefined;
    const answer = schema.safeParse(parsedJson(await text(response)));
    if (!answer.success) throw hdfs.foreignAnswer("a page");
    return answer.data;
  }
  const stat = async (path: string) => (await ask("GETFILESTATUS", path, statusSchema))?.FileStatus;

  return {
    top: "/",
    locate,
    stat,
    async list(folder) {
      const listing = await ask("LISTSTATUS", folder, listingSchema);
      if (!listing) throw gone(folder);
      return listing.FileStatuses.FileStatus;
    },
    async *read(path, range) {
      const entry = await stat(path);
      if (!entry) throw gone(path);
      const { start, end } = range ?? { start: 0, end: entry.size };
      if (range && start === end) return;
      const response = await hdfs.request(
        "OPEN",
        path,
        range && { offset: start, length: end - start },
      );
      if (!response) throw gone(path);
      let received = 0;
      let cause = "the server ended its answer";
      try {
        for await (const bytes of response as AsyncIterable<Buffer>) {
          received += bytes.length;
          yield bytes;
        }
        // A datanode marks the end of a file by closing, which is also how it looks when it dies.
        if (received >= end - start) return;
      } catch (error) {
        cause = networkCause(error);
      }
      const counts = `${figure(received)} of ${figure(end - start)} bytes`;
      throw new Failure("source", `Reading ${locate(path)} failed after ${counts}: ${cause}.`);
    },
  };
}
