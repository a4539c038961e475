import { Failure, certain } from "../../../app/failure";
import { readSelect } from "../../../app/project/oracle-select";
import type { ConnectionOf, Source } from "../../../app/project/schema";
import type { SourceKeys } from "../../../app/report";
import type { Access } from "../../run";
import type { Browser, OpenSource, SourceColumn } from "../source";
import { browse, relationsIn } from "./browse";
import { type DictionaryColumn, columnsOf, findTable, keysOf } from "./dictionary";
import { explained } from "./errors";
import { placeOf } from "./login";
import { splitColumn } from "./ranges";
import { Reading, type Split } from "./reading";
import { selectedColumns } from "./selects";
import { Session, oracleName } from "./session";
import { Snapshot } from "./snapshot";
import { cqlTypeOf, declaredType, oracleType } from "./types";

/** A table, a view or a SELECT. */
interface Rows {
  readonly shown: string;
  /** As it stands after FROM, with `asOf` in its place. */
  from(asOf: string): string;
  readonly columns: readonly DictionaryColumn[];
  readonly keys: SourceKeys;
  readonly session: Session;
}

export function oracleConnector(
  name: string,
  connection: ConnectionOf<"oracle">,
  run: Access,
): Promise<Browser> {
  return explained(`Connecting to Oracle at ${connection.connect}`, async () => {
    const logIn = () => Session.open(name, connection, run);
    const session = await logIn();
    const address = JSON.stringify(placeOf(connection, run.job.projectFolder));
    const snapshot = run.withoutSnapshot
      ? undefined
      : await Snapshot.of(name, address, session, run);
    if (!snapshot && !run.withoutSnapshot) {
      run.notice(
        `${name}: this account cannot read Oracle's SCN, so its tables are not one consistent ` +
          "snapshot. Pause writes during the run, or grant FLASHBACK on the tables and EXECUTE " +
          "on DBMS_FLASHBACK.",
      );
    }
    let forQueries: Promise<Session> | undefined;
    return {
      identify: async () =>
        `Oracle ${session.version} at ${connection.connect}, as ${connection.user}`,
      browse: (folder) => explained("Listing Oracle's tables", () => browse(session, folder)),
      relations: ({ table }) =>
        explained(`Listing the foreign keys around ${table}`, async () =>
          table === undefined ? [] : relationsIn(session, (await findTable(session, table)).owner),
        ),
      open: (source, sourceName) =>
        explained(`Describing ${source.table ?? "the query"}`, async () => {
          const rows =
            source.query === undefined
              ? await tableRows(certain(source.table, "the table"), session)
              : await queryRows(
                  source.query,
                  sourceName,
                  await (forQueries ??= logIn().then(readOnly)),
                );
          return open(rows, source, snapshot, logIn, run);
        }),
    };
  });
}

async function readOnly(session: Session): Promise<Session> {
  await session.query("SET TRANSACTION READ ONLY");
  return session;
}

async function tableRows(written: string, session: Session): Promise<Rows> {
  const name = await findTable(session, written);
  const table = `${oracleName(name.owner)}.${oracleName(name.table)}`;
  const listed = await columnsOf(session, name);
  const vectors = listed
    .filter(({ type }) => oracleType(type).kind === "json")
    .map((c) => oracleName(c.name));
  const described =
    vectors.length > 0
      ? await selectedColumns(session, `(SELECT ${vectors.join(", ")} FROM ${table}) q`)
      : [];
  const columns = listed.map(
    (column) => described.find((one) => one.name === column.name) ?? column,
  );
  return {
    shown: `${name.owner}.${name.table}`,
    from: (asOf) => table + asOf,
    columns,
    keys: await keysOf(session, name),
    session,
  };
}

async function queryRows(query: string, name: string, session: Session): Promise<Rows> {
  const { text, refusal } = readSelect(query);
  if (refusal) throw new Failure("project", `The query ${refusal}.`);
  const from = (asOf: string) => `(${text})${asOf} q`;
  return {
    shown: `the query of ${name}`,
    from,
    columns: await selectedColumns(session, from("")),
    keys: {},
    session,
  };
}

async function open(
  { shown, session, keys, ...rows }: Rows,
  source: Source,
  snapshot: Snapshot | undefined,
  another: Split["another"],
  run: Access,
): Promise<OpenSource> {
  const refusal = await snapshot?.refusalOf(session, rows.from);
  const scn = refusal ? undefined : snapshot?.scn;
  if (refusal) {
    run.notice(
      `${shown} is read as it is now, not in the run's consistent snapshot (${refusal}). ` +
        "Pause writes to it during the run, or grant FLASHBACK on it.",
    );
  }
  const asOf = scn ? ` AS OF SCN ${scn}` : "";
  const from = rows.from(asOf);
  const columns = rows.columns.map(sourceColumn);

  const { parallel: sessions = 1 } = source;
  const asked =
    sessions > 1 ? { column: splitColumn(source, columns, keys), sessions, another } : undefined;
  const split = asOf ? asked : undefined;
  if (asked && !split && !run.withoutSnapshot) {
    run.notice(
      `${shown} is read by one session: without a snapshot, a row could move between ranges.`,
    );
  }
  const how = `${asOf ? `as of SCN ${scn}` : "without a snapshot"}${split ? `, by ${sessions} sessions` : ""}`;
  return {
    columns,
    keys,
    files: [],
    snapshot: scn,
    readAs: `${shown} ${how}`,
    request: (wanted, filters) => new Reading(from, wanted, filters, split).request,
    read: (wanted, sink, filters = []) =>
      explained(`Reading ${shown}`, async () => {
        const reading = new Reading(from, wanted, filters, split);
        await reading.into(sink, session).catch((error: unknown) => {
          snapshot?.heed(error);
          throw error;
        });
        for (const notice of reading.notices) run.notice(`${shown}: ${notice}`);
      }),
  };
}

function sourceColumn(column: DictionaryColumn): SourceColumn {
  const { name, type, structure } = column;
  const { kind } = oracleType(type);
  return {
    name,
    type,
    kind,
    structure,
    declared: declaredType(column),
    cqlType: cqlTypeOf(column),
    binary: true,
  };
}
