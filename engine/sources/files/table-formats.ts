import { posix } from "node:path";
import { Failure } from "../../../app/failure";
import type { Entry, Store } from "./store";

/** Tables whose folders also hold deleted and replaced rows, which only their logs tell apart. */

const ACID = /^(?:base_\d{7,}|(?:delete_)?delta_\d{7,}_\d{7,})(?:_\w+)?$|^_orc_acid_version$/;

async function formatOf(store: Store, folder: string, names: readonly string[]) {
  if (names.includes("_delta_log")) return "a Delta Lake table";
  if (names.includes(".hoodie")) return "a Hudi table";
  if (names.some((name) => ACID.test(name))) return "a Hive ACID table";
  const metadata = posix.join(folder, "metadata");
  const held =
    names.includes("metadata") && (await store.stat(metadata))?.folder
      ? await store.list(metadata)
      : [];
  return held.some(({ name }) => /\.metadata\.json(\.gz)?$/.test(name))
    ? "an Iceberg table"
    : undefined;
}

async function refuse(store: Store, folder: string, names: readonly string[]): Promise<void> {
  const format = await formatOf(store, folder, names);
  if (!format) return;
  const message = `${store.locate(folder)} is ${format}, whose files may hold deleted rows.`;
  throw new Failure("input", message, {
    hint: "Export the table as plain Parquet, with Spark, Hive or Trino, and read that.",
  });
}

export function refuseTableAt(
  store: Store,
  folder: string,
  entries: readonly Entry[],
): Promise<void> {
  return refuse(
    store,
    folder,
    entries.map(({ name }) => name),
  );
}

/** For a path that starts within a table: in a partition, or in Iceberg's `data`. */
export async function refuseTableAbove(store: Store, folder: string): Promise<void> {
  const name = posix.basename(folder);
  if (!name.includes("=") && name !== "data" && !ACID.test(name)) return;
  const parent = posix.dirname(folder);
  const names = [name];
  for (const sign of ["_delta_log", ".hoodie", "metadata"]) {
    // The right to read a folder need not reach to its parent.
    if (await store.stat(posix.join(parent, sign)).catch(() => undefined)) names.push(sign);
  }
  await refuse(store, parent, names);
  await refuseTableAbove(store, parent);
}
