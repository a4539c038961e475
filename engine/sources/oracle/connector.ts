import { Failure, certain } from "../../../app/failure";
import type { ConnectionOf } from "../../../app/project/schema";
import type { Access } from "../../run";
import type { Filter } from "../filter";
import type { Browser, Sink, SourceColumn } from "../source";
import { browse, relationsIn } from "./browse";
import { columnsOf, findTable, keysOf } from "./dictionary";
import { oracleConditions } from "./pushdown";
import { Session, oracleCause, oracleName } from "./session";
import { currentScn, flashbackRefusal } from "./snapshot";
import { cqlTypeOf, declaredType, oracleType } from "./types";

const ROWS_A_FETCH = 2000;
const ROWS_A_FETCH_WITH_LOBS = 20;

/** By address, so that two connections to one database read the same moment. */
const scnsOfRuns = new WeakMap<Access, Map<string, string>>();

async function scnOfRun(
  address: string,
  session: Session,
  run: Access,
): Promise<string | undefined> {
  const scns = scnsOfRuns.get(run) ?? new Map<string, string>();
  const scn = scns.get(address) ?? (await currentScn(session));
  if (scn) scnsOfRuns.set(run, scns.set(address, scn));
  return scn;
}

async function explained<T>(doing: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure("source", `${doing} failed: ${oracleCause(error)}`);
  }
}

export function oracleConnector(
  name: string,
  connection: ConnectionOf<"oracle">,
  run: Access,
): Promise<Browser> {
  return explained(`Connecting to Oracle at ${connection.connect}`, async () => {
    const session = await Session.open(name, connection, run);
    const scn = run.withoutSnapshot ? undefined : await scnOfRun(connection.connect, session, run);
    if (!scn && !run.withoutSnapshot) {
      run.notice(
        `${name}: this account cannot read Oracle's SCN, so its tables are not one consistent ` +
          "snapshot. Pause writes during the run, or grant FLASHBACK on the tables and EXECUTE " +
          "on DBMS_FLASHBACK.",
      );
    }
    return {
      identify: async () =>
        `Oracle ${session.version} at ${connection.connect}, as ${connection.user}`,
      browse: (folder) => explained("Listing Oracle's tables", () => browse(session, folder)),
      relations: ({ table }) =>
        explained(`Listing the foreign keys around ${table}`, async () =>
          relationsIn(session, (await findTable(session, certain(table, "the table"))).owner),
        ),
      open: ({ table }) =>
        explained(`Describing ${table}`, () =>
          open(certain(table, "the table"), session, scn, run),
        ),
    };
  });
}

async function open(written: string, session: Session, scn: string | undefined, run: Access) {
  const name = await findTable(session, written);
  const shown = `${name.owner}.${name.table}`;
  const table = `${oracleName(name.owner)}.${oracleName(name.table)}`;
  const refusal = scn && (await flashbackRefusal(session, table, scn));
  if (refusal) {
    run.notice(
      `${shown} is read as it is now, not in the run's consistent snapshot (${refusal}). ` +
        "Pause writes to it during the run, or grant FLASHBACK on it.",
    );
  }
  const asOf = scn && !refusal ? ` AS OF SCN ${scn}` : "";
  const columns = await columnsOf(session, name);
  return {
    columns: columns.map((c): SourceColumn => ({
      name: c.name,
      type: c.type,
      declared: declaredType(c),
      cqlType: cqlTypeOf(c),
      kind: oracleType(c.type).kind,
      binary: true,
    })),
    keys: await keysOf(session, name),
    files: [],
    readAs: `${shown} ${asOf ? `as of SCN ${scn}` : "without a snapshot"}`,
    request: (wanted: readonly SourceColumn[], filters: readonly Filter[]) =>
      requestOf(table + asOf, wanted, filters),
    read: (wanted: readonly SourceColumn[], sink: Sink, filters: readonly Filter[] = []) =>
      explained(`Reading ${shown}`, () =>
        read(session, requestOf(table + asOf, wanted, filters).text, wanted, sink),
      ),
  };
}

function requestOf(from: string, columns: readonly SourceColumn[], filters: readonly Filter[]) {
  const selected = columns.map(({ name, type }, index) => {
    const column = oracleName(name);
    return `${oracleType(type).select?.(column) ?? column} AS c${index}`;
  });
  const { conditions, refusals } = oracleConditions(columns, filters);
  const where = conditions.length > 0 ? ` WHERE ${conditions.join(" AND ")}` : "";
  return { text: `SELECT ${selected.join(", ") || "1"} FROM ${from}${where}`, refusals };
}

async function read(session: Session, sql: string, columns: readonly SourceColumn[], sink: Sink) {
  const types = columns.map((column) => oracleType(column.type));
  const size = types.some((type) => type.large) ? ROWS_A_FETCH_WITH_LOBS : ROWS_A_FETCH;
  for await (const rows of session.pages(sql, size)) {
    for (const row of rows) {
      sink.row(types.map((type, index) => (row[index] === null ? null : type.text(row[index]))));
    }
    sink.advance();
  }
}
