import { posix } from "node:path";
import * as z from "zod";
import { Failure } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import type { Access } from "../../run";
import type { Entry, Store } from "../files/store";
import { type RemoteStore, asFirstSeen } from "../remote-files";
import { UnknownOperation } from "./refusals";
import { WebHdfs } from "./webhdfs";

const statusSchema = z.object({
  pathSuffix: z.string(),
  type: z.string(),
  length: z.number(),
  modificationTime: z.number().optional(),
});
type Status = z.infer<typeof statusSchema>;

const oneSchema = z.object({ FileStatus: statusSchema });
const listingSchema = z.object({ FileStatuses: z.object({ FileStatus: z.array(statusSchema) }) });
const pageSchema = z.object({
  DirectoryListing: z.object({ partialListing: listingSchema, remainingEntries: z.number() }),
});

function entryOf({ pathSuffix: name, type, length: size, modificationTime }: Status): Entry {
  return { name, folder: type === "DIRECTORY", size, version: modificationTime?.toString() };
}

export async function hdfsStore(
  name: string,
  connection: ConnectionOf<"hdfs">,
  run: Access,
): Promise<Store> {
  const hdfs = await WebHdfs.open(name, connection, run);
  const whole = (path: string) => posix.resolve("/", path);
  const locate = (path: string) => connection.url.replace(/\/+$/, "") + whole(path);
  let hasPages = true;

  async function listing(folder: string): Promise<Status[] | undefined> {
    if (!hasPages) {
      return (await hdfs.ask("LISTSTATUS", folder, listingSchema))?.FileStatuses.FileStatus;
    }
    return pagedListing(hdfs, folder).catch((error: unknown) => {
      // Pages came with Hadoop 2.8, and do not serve names that are all alike at their start.
      if (!(error instanceof UnknownOperation)) throw error;
      hasPages = false;
      return listing(folder);
    });
  }

  async function stat(path: string) {
    const answer = await hdfs.ask("GETFILESTATUS", whole(path), oneSchema);
    return answer && entryOf(answer.FileStatus);
  }

  const store: RemoteStore = {
    locate,
    stat,
    pathOf: (written) => pathOn(connection, written),
    async list(folder) {
      const statuses = await listing(whole(folder));
      if (!statuses) throw new Failure("not-found", `${locate(folder)} no longer exists.`);
      return statuses.map(entryOf);
    },
    async open(path, seen, range) {
      const now = await stat(path);
      const same = now?.size === seen.size && now.version === seen.version;
      return same ? hdfs.read(whole(path), range) : undefined;
    },
  };
  return asFirstSeen(store, run.signal);
}

async function pagedListing(hdfs: WebHdfs, folder: string): Promise<Status[] | undefined> {
  const found = new Map<string, Status>();
  for (let startAfter: string | undefined; ;) {
    const page = await hdfs.ask("LISTSTATUS_BATCH", folder, pageSchema, { startAfter });
    if (!page) return undefined;
    const { partialListing, remainingEntries } = page.DirectoryListing;
    const statuses = partialListing.FileStatuses.FileStatus;
    const before = found.size;
    for (const status of statuses) found.set(status.pathSuffix, status);
    if (remainingEntries === 0) return [...found.values()];
    if (found.size === before) throw new UnknownOperation("source", `${folder} has no next page.`);
    // Hadoop decodes this twice, so "%3A" would skip files. The plain start of a name skips none.
    startAfter = /^[\w.=-]*/.exec(statuses.at(-1)?.pathSuffix ?? "")?.[0];
  }
}

/** A full address, as Hadoop's tools print it, must name one of the connection's namenodes. */
function pathOn({ url, standbys = [] }: ConnectionOf<"hdfs">, written: string): string {
  const [, authority, path = "/"] = /^(?:s?web)?hdfs:\/\/([^/]*)(\/.*)?$/is.exec(written) ?? [];
  if (authority === undefined) return written;
  const hostOf = (address: string) =>
    address.replace(/^\w+:\/\/|(:\d+)?(\/[^/].*|\/)?$/g, "").toLowerCase();
  if (!authority || [url, ...standbys].map(hostOf).includes(hostOf(authority))) return path;
  throw new Failure("project", `${written} does not name the connection's namenode, ${url}.`, {
    hint: `If it is the same cluster, give the path alone: ${path}`,
  });
}
