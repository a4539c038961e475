import { posix } from "node:path";
import type { Readable } from "node:stream";
import { Failure } from "../../../app/failure";
import { CONTAINER, readBlobAddress } from "../../../app/project/azure-address";
import type { ConnectionOf } from "../../../app/project/schema";
import type { Access } from "../../run";
import type { Entry, Store } from "../files/store";
import { type RemoteStore, asFirstSeen } from "../remote-files";
import { Account } from "./account";

interface Version {
  readonly etag?: string;
  readonly contentLength?: number;
}

/** Hadoop's drivers, and accounts with a hierarchical namespace, keep an empty blob for a folder. */
const marksFolder = (metadata: Readonly<Record<string, string>> = {}) =>
  metadata.hdi_isfolder === "true";
const folderNamed = (name: string): Entry => ({ name, folder: true, size: 0 });

function fileAt(path: string, { etag, contentLength }: Version): Entry {
  return { name: posix.basename(path), folder: false, size: contentLength ?? 0, version: etag };
}

export function azureStore(name: string, connection: ConnectionOf<"azure">, run: Access): Store {
  const account = new Account(name, connection, run);
  const whole = (path: string) =>
    posix.resolve("/", connection.container ?? "", `.${posix.resolve("/", path)}`);
  const locate = (path: string) => account.endpoint + whole(path);

  function placeOf(path: string) {
    const [, container = "", ...rest] = whole(path).split("/");
    return {
      container,
      blob: rest.join("/"),
      // There is none to be had above the containers.
      client: () => account.service.getContainerClient(container),
    };
  }

  /** One page of what lies in a folder, and the marker of the next. */
  async function pageOf(
    folder: string,
    continuationToken: string | undefined,
    maxPageSize?: number,
  ) {
    const { container, blob, client } = placeOf(folder);
    const prefix = blob && `${blob}/`;
    const settings = { continuationToken, maxPageSize };
    return account.ask(locate(folder), async (abortSignal) => {
      if (!container) {
        const page = await first(account.service.listContainers({ abortSignal }).byPage(settings));
        return {
          next: page.continuationToken,
          folders: (page.containerItems ?? []).map((c) => c.name),
          blobs: [],
        };
      }
      const options = { prefix, includeMetadata: true, abortSignal };
      const page = await first(client().listBlobsByHierarchy("/", options).byPage(settings));
      const { blobPrefixes = [], blobItems } = page.segment;
      return {
        next: page.continuationToken,
        folders: blobPrefixes.map((inner) => inner.name.slice(prefix.length, -1)),
        blobs: blobItems.map((item) => ({ ...item, name: item.name.slice(prefix.length) })),
      };
    });
  }

  async function holdsAnything(folder: string): Promise<boolean> {
    // A page may be empty although more follow.
    for (
      let page = await pageOf(folder, undefined, 1);
      page;
      page = await pageOf(folder, page.next, 1)
    ) {
      if (page.folders.length + page.blobs.length > 0 || !placeOf(folder).blob) return true;
      if (!page.next) break;
    }
    return false;
  }

  async function stat(path: string): Promise<Entry | undefined> {
    const { container, blob, client } = placeOf(path);
    if (!container) return folderNamed("");
    if (!CONTAINER.test(container)) return undefined;
    const found =
      blob &&
      (await account.ask(locate(path), (abortSignal) =>
        client().getBlobClient(blob).getProperties({ abortSignal }),
      ));
    if (found && found.contentLength) return fileAt(path, found);
    if ((found && marksFolder(found.metadata)) || (await holdsAnything(path)))
      return folderNamed(posix.basename(path));
    return found ? fileAt(path, found) : undefined;
  }

  async function list(folder: string): Promise<Entry[]> {
    const folders = new Set<string>();
    const files: Entry[] = [];
    let next: string | undefined;
    do {
      const page = await pageOf(folder, next);
      if (!page) throw new Failure("not-found", `${locate(folder)} no longer exists.`);
      for (const inner of page.folders) folders.add(usable(inner, folder));
      for (const { name: inner, metadata, properties } of page.blobs) {
        if (inner === "" && !properties.contentLength) continue;
        if (marksFolder(metadata)) folders.add(usable(inner, folder));
        else files.push(fileAt(posix.join(folder, usable(inner, folder)), properties));
      }
      next = page.next;
    } while (next);
    return [
      ...[...folders].map(folderNamed),
      ...files.filter((file) => file.size > 0 || !folders.has(file.name)),
    ];
  }

  /** No path leads to such a blob, and leaving it out would lose its rows. */
  function usable(inner: string, folder: string): string {
    if (!/^\.{0,2}$/.test(inner)) return inner;
    throw new Failure(
      "input",
      `${locate(folder)} holds a blob with an empty or dotted part in its name.`,
      {
        hint: "Copy it to a name without //, /./ or a final /.",
      },
    );
  }

  const store: RemoteStore = {
    locate,
    stat,
    list,
    pathOf: (written) => pathIn(connection, written),
    async open(path, seen, range) {
      const { client, blob } = placeOf(path);
      const options = { conditions: { ifMatch: seen.version }, maxRetryRequests: 0 };
      const count = range && range.end - range.start;
      const answer = await account.ask(locate(path), (abortSignal) =>
        client()
          .getBlobClient(blob)
          .download(range?.start, count, { ...options, abortSignal }),
      );
      return answer?.readableStreamBody as Readable | undefined;
    },
  };
  return asFirstSeen(store, run.signal);
}

async function first<T>(pages: AsyncIterable<T>): Promise<T> {
  for await (const page of pages) return page;
  throw new Error("a listing has no page");
}

function pathIn({ account, container }: ConnectionOf<"azure">, written: string): string {
  const address = readBlobAddress(written);
  if (!address) return written;
  const refusal = (what: string, named: string, own: string) =>
    new Failure(
      "project",
      `${written} is in the ${what} ${named}, but its connection is to ${own}.`,
      {
        hint: `Add a connection to that ${what}.`,
      },
    );
  if (address.account && address.account !== account)
    throw refusal("account", address.account, account);
  if (container && address.container && address.container !== container) {
    throw refusal("container", address.container, container);
  }
  return posix.join("/", container ? "" : (address.container ?? ""), address.path ?? "");
}
