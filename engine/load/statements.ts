import type { LaidColumn, Layout } from "../../app/cql/layout";
import { insertRow, updateRow } from "../../app/cql/text";
import { CODECS } from "../values/codecs";
import type { BatchBody } from "./batch-body";
import type { Stretch } from "./batches";
import type { EncodedRows } from "./encode";
import type { Slab } from "./slab";

/** All that it takes to write a table's rows, as plain data. */
export interface Destination {
  readonly keyspace: string;
  readonly name: string;
  readonly layout: Layout;
  /** Rows are staged with the time at which they expire. */
  readonly expires: boolean;
  /** Each cell is staged with a write time and an expiry of its own. */
  readonly keepsTimes: boolean;
  readonly keepsParents: boolean;
}

/** Adds the statements for some rows to a batch. Each attempt asks again, since TTLs run down. */
export type Statements = (
  body: BatchBody,
  rows: EncodedRows,
  stretch: Stretch,
  now: number,
) => void;
type Prepare = (cql: string) => Promise<Slab>;

/** The seconds left at `now`. To Cassandra 0 means for ever, so a row that just expired gets 1. */
export function ttlAt(expiry: number | null, now: number): number {
  return expiry === null ? 0 : Math.max(1, Math.ceil((expiry - now) / 1000));
}

function ttlValue(expiry: bigint | null, now: number): Buffer {
  return CODECS.int.encode(ttlAt(expiry === null ? null : Number(expiry), now));
}

const isShared = ({ role }: LaidColumn) => role === "partition" || role === "static";
/** Written with every row at one timestamp, a static list that is not frozen would repeat. */
const goesOnce = ({ role, structure }: LaidColumn) =>
  role === "static" && structure.kind !== "scalar";

export function statementsOf(destination: Destination, prepare: Prepare): Promise<Statements> {
  return (destination.keepsTimes ? byCells : byRows)(destination, prepare);
}

async function byRows(destination: Destination, prepare: Prepare): Promise<Statements> {
  const { keyspace, name, layout, expires, keepsParents } = destination;
  const { columns, clustering } = layout;
  const shared = columns.filter(isShared);
  const using = expires ? "TTL ?" : undefined;
  const forRow = await prepare(insertRow(keyspace, name, layout, using));
  const forParent =
    keepsParents && (await prepare(insertRow(keyspace, name, { columns: shared }, using)));
  const hasStatics = columns.some(({ role }) => role === "static");

  return (body, rows, { from, to, opens }, now) => {
    for (let row = from; row < to; row++) {
      const childless = forParent && clustering.every(({ index }) => !rows.has(row, index));
      const written = childless ? shared : columns;
      body.statement(childless ? forParent : forRow, written.length + Number(expires));
      if (!hasStatics) body.cells(rows, row, 0, columns.length);
      for (const column of hasStatics ? written : []) {
        // Under a TTL a static value goes with every row, so that it lasts as long as any.
        const sent = goesOnce(column) ? row > from || !opens : row > from && !expires;
        if (column.role === "static" && sent) body.value();
        else body.cells(rows, row, column.index);
      }
      if (expires) body.value(ttlValue(rows.timeOf(row, 0), now));
    }
  };
}

/** The cells of a row that can go in one statement. */
interface Group {
  readonly written: bigint | null;
  readonly expiry: bigint | null;
  readonly isStatic: boolean;
  readonly cells: LaidColumn[];
}

/**
 * Sends a statement for each pair of write time and expiry in a row. Only that with the row's own
 * is an INSERT, which makes the row exist: any other could keep it alive for too long.
 */
async function byCells(destination: Destination, prepare: Prepare): Promise<Statements> {
  const { keyspace, name, layout, expires } = destination;
  const shared = layout.columns.filter(isShared);
  const regular = layout.cells.filter((column) => !isShared(column));
  const using = "TIMESTAMP ? AND TTL ?";
  const queries = {
    row: insertRow(keyspace, name, layout, using),
    statics:
      shared.length > layout.partition.length &&
      insertRow(keyspace, name, { columns: shared }, using),
    cells:
      regular.length > 0 && updateRow(keyspace, name, { cells: regular, key: layout.key }, using),
  };
  const forRow = await prepare(queries.row);
  const forStatics = queries.statics ? await prepare(queries.statics) : forRow;
  const forCells = queries.cells ? await prepare(queries.cells) : forRow;

  function groupsOf(rows: EncodedRows, row: number, { from, opens }: Stretch): Group[] {
    const groups = new Map<string, Group>();
    const groupOf = (written: bigint | null, expiry: bigint | null, isStatic: boolean) => {
      const id = `${written} ${expiry} ${isStatic}`;
      const group = groups.get(id) ?? { written, expiry, isStatic, cells: [...layout.key] };
      groups.set(id, group);
      return group;
    };
    groupOf(rows.timeOf(row, 1), rows.timeOf(row, 0), false);
    for (const [c, column] of layout.cells.entries()) {
      const isStatic = column.role === "static";
      if (
        rows.isUnset(row, column.index) ||
        (isStatic && row > from) ||
        (goesOnce(column) && !opens)
      )
        continue;
      groupOf(rows.timeOf(row, 2 + 2 * c), rows.timeOf(row, 3 + 2 * c), isStatic).cells.push(
        column,
      );
    }
    return [...groups.values()];
  }

  return (body, rows, stretch, now) => {
    for (let row = stretch.from; row < stretch.to; row++) {
      for (const [order, { written, expiry, isStatic, cells }] of groupsOf(
        rows,
        row,
        stretch,
      ).entries()) {
        const isUpdate = order > 0 && !isStatic;
        const bound = isUpdate ? [...regular, ...layout.key] : isStatic ? shared : layout.columns;
        // Left unset, these are the run's timestamp and the table's default TTL.
        const times = () => {
          body.value(written === null ? undefined : CODECS.bigint.encode(written));
          body.value(expires ? ttlValue(expiry, now) : undefined);
        };
        body.statement(isUpdate ? forCells : isStatic ? forStatics : forRow, bound.length + 2);
        if (isUpdate) times();
        for (const column of bound) {
          if (cells.includes(column)) body.cells(rows, row, column.index);
          else body.value();
        }
        if (!isUpdate) times();
      }
    }
  };
}
