import { posix } from "node:path";
import { type Readable, addAbortSignal } from "node:stream";
import { Failure } from "../../app/failure";
import { figure } from "../../app/words";
import { Patience, SILENCE_MS, SILENT, isOutage, networkCause } from "../network";
import type { ByteRange, Entry, Store } from "./files/store";

/** What the stores on the far side of a network share. */

export interface RemoteStore extends Omit<Store, "top" | "read"> {
  /** Without a range, all of the file. Gives nothing if it is no longer the file that was `seen`. */
  open(path: string, seen: Entry, range: ByteRange | undefined): Promise<Readable | undefined>;
}

/** Reads each file as the run first saw it, or fails. */
export function asFirstSeen(remote: RemoteStore, signal: AbortSignal): Store {
  const { locate, pathOf } = remote;
  const firstSeen = new Map<string, Entry>();
  function note(path: string, entry: Entry | undefined): void {
    if (entry && !entry.folder && !firstSeen.has(locate(path))) firstSeen.set(locate(path), entry);
  }

  return {
    top: "/",
    locate,
    pathOf,
    async stat(path) {
      const entry = await remote.stat(path);
      note(path, entry);
      return entry;
    },
    async list(folder) {
      const entries = await remote.list(folder);
      for (const entry of entries) note(posix.join(folder, entry.name), entry);
      return entries;
    },
    async *read(path, range) {
      const shown = locate(path);
      if (!firstSeen.has(shown)) note(path, await remote.stat(path));
      const seen = firstSeen.get(shown);
      if (!seen) throw new Failure("not-found", `${shown} does not exist.`);
      const open = async (asked: ByteRange | undefined) => {
        const stream = await remote.open(path, seen, asked);
        if (stream) return stream;
        throw new Failure("source", `${shown} was changed or removed while it was being read.`, {
          hint: "Run again once nothing writes to it.",
        });
      };
      yield* resumed({ shown, size: seen.size, open }, range, signal);
    },
  };
}

interface RemoteFile {
  readonly shown: string;
  readonly size: number;
  /** Without a range, all of the file. Fails if it is no longer the file that was first seen. */
  open(range: ByteRange | undefined): Promise<Readable>;
}

/** The bytes of a file or a range. Where a connection breaks, it goes on from the next byte. */
export async function* resumed(
  file: RemoteFile,
  range: ByteRange | undefined,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const { start, end } = range ?? { start: 0, end: file.size };
  if (range && start === end) return;
  const patience = new Patience(signal);
  let position = start;
  const failure = (cause: string) => {
    const counts = `${figure(position - start)} of ${figure(end - start)} bytes`;
    return new Failure("source", `Reading ${file.shown} failed after ${counts}: ${cause}`);
  };

  for (;;) {
    const asked = range || position > 0 ? { start: position, end } : undefined;
    let fault: unknown = new Error("the server ended its answer");
    try {
      for await (const bytes of watched(addAbortSignal(signal, await file.open(asked)))) {
        // A whole file may be longer than its listing says, if it is still open for writing.
        if (asked && position + bytes.length > end)
          throw failure("the server sent other bytes than were asked for.");
        position += bytes.length;
        if (bytes.length > 0) patience.renew();
        yield bytes;
      }
      // A datanode marks the end of a file by closing, which is also how it looks when it dies.
      if (position >= end) return;
    } catch (error) {
      if (!isOutage(error)) throw error;
      if (asked && position === end) return;
      fault = error;
    }
    // A server that has sent nothing is more likely out of reach than faltering.
    const unreached = position === start && fault instanceof Failure;
    if (position <= end && (await patience.allowsRetry(unreached ? 2 : undefined))) continue;
    if (unreached) throw fault;
    throw failure(fault instanceof Failure ? fault.message : `${networkCause(fault)}.`);
  }
}

/** Ends a stream that stays silent. The time that its reader takes does not count. */
async function* watched(stream: Readable): AsyncGenerator<Buffer> {
  const watch = () => setTimeout(() => stream.destroy(new Error(SILENT)), SILENCE_MS);
  let timer = watch();
  try {
    for await (const bytes of stream as AsyncIterable<Buffer>) {
      clearTimeout(timer);
      yield bytes;
      timer = watch();
    }
  } finally {
    clearTimeout(timer);
  }
}
