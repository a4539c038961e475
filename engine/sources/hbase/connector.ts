import type { Entry } from "../../../app/design";
import { Failure, certain } from "../../../app/failure";
import type { ConnectionOf, Source } from "../../../app/project/schema";
import { ROW_KEY } from "../../../app/project/source-schema";
import { listed, plural } from "../../../app/words";
import type { Access } from "../../run";
import type { Browser, OpenSource } from "../source";
import { columnsOf, sourceColumn } from "./columns";
import { Gateway, type GatewayRow } from "./gateway";
import { RowReader } from "./rows";
import { scan, sizeOf } from "./scan";

/** HBase keeps no list of qualifiers, so the columns are those of a table's start. */
const SAMPLE = { rows: 1000, size: 32_000_000 };

export async function hbaseConnector(
  name: string,
  connection: ConnectionOf<"hbase">,
  run: Access,
): Promise<Browser> {
  const gateway = await Gateway.open(name, connection, run);
  return {
    async identify() {
      const namespaces = plural((await browse(gateway, [])).length, "namespace");
      return `HBase's REST gateway at ${connection.url}, with ${namespaces}`;
    },
    browse: (folder) => browse(gateway, folder),
    open: (source, sourceName) => open(gateway, source, sourceName, run),
  };
}

async function browse(gateway: Gateway, [namespace]: readonly string[]): Promise<Entry[]> {
  if (namespace === undefined) {
    const own = (await gateway.namespaces()).filter((name) => name !== "hbase");
    return own.sort().map((name) => ({ name, kind: "folder" }));
  }
  const prefix = namespace === "default" ? "" : `${namespace}:`;
  return (await gateway.tables(namespace))
    .sort()
    .map((name) => ({ name, kind: "table", locator: prefix + name }));
}

async function open(
  gateway: Gateway,
  source: Source,
  name: string,
  run: Access,
): Promise<OpenSource> {
  const table = certain(source.table, "the table");
  const notice = (text: string) => run.notice(`${name}: ${text}`);
  const families = await gateway.families(table);
  if (!families) {
    throw new Failure("not-found", `HBase has no table ${table}.`, {
      hint: "Names are case-sensitive. Outside the default namespace, write namespace:table.",
    });
  }
  const sample = await firstRows(gateway, table, run.signal);
  const sampled = plural(sample.length, "row");
  const known = columnsOf(families, sample, source.cells ?? {}, notice);
  return {
    columns: [...known].map(([column, encoding]) => sourceColumn(column, encoding)),
    keys: { primaryKey: { columns: [ROW_KEY], enforced: true } },
    files: [],
    readAs: `${table}, the newest version of each cell, without a snapshot`,
    async read(columns, sink) {
      const reader = new RowReader(
        known,
        columns.map((column) => column.name),
      );
      try {
        // All columns are asked for, since HBase leaves out a row that has none of those named.
        for await (const rows of scan(gateway, table, run.signal)) {
          for (const row of rows) reader.read(row, sink);
          sink.advance();
        }
      } finally {
        // A preview stops early, and should tell what it has seen.
        const { cells, names } = reader.late;
        if (cells > 0) {
          notice(
            `${plural(cells, "cell")} went unread, in columns that its first ${sampled} lack: ` +
              `${listed([...names], 10)}. To use them, list them or "family:*" in the source's "cells".`,
          );
        }
      }
      for (const column of reader.absent) notice(`No row has "${column}", so it is always null.`);
    },
  };
}

async function firstRows(
  gateway: Gateway,
  table: string,
  signal: AbortSignal,
): Promise<GatewayRow[]> {
  const sample: GatewayRow[] = [];
  let size = 0;
  for await (const rows of scan(gateway, table, signal)) {
    for (const row of rows) {
      size += sizeOf(row);
      if (sample.push(row) === SAMPLE.rows || size > SAMPLE.size) return sample;
    }
  }
  return sample;
}
