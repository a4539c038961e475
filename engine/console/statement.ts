import { setTimeout as pause } from "node:timers/promises";
import { type Client, errors, types } from "cassandra-driver";
import type { Response } from "cassandra-driver/lib/connection.js";
import type { CqlAnswer, CqlRequest } from "../../app/console/calls";
import type { Settings } from "../../app/console/kept";
import type { DesignContext } from "../../app/design-contract";
import { Failure } from "../../app/failure";
import { networkCause, untilStopped } from "../network";
import { showValue } from "../values/show";
import type { Links } from "./links";
import { resultColumn, structureOf } from "./wire-types";

/** Pages are sized by the rows seen so far, so that large rows cannot fill memory. */
const PAGE = { characters: 2 ** 20, firstRows: 100, mostRows: 5000 };
const AGREEMENT = { tries: 50, pauseMs: 200 };

const UNKNOWN = "It was not sent again. If it changes something, look whether it took effect.";
const { writeTimeout, writeFailure, truncateError, serverError } = types.responseErrorCodes;
const UNSURE_CODES = [writeTimeout, writeFailure, truncateError, serverError];

function levelOf(name: Settings["consistency"]): types.consistencies {
  const key = name.toLowerCase().replace(/_(.)/, (_, letter: string) => letter.toUpperCase());
  return types.consistencies[key as keyof typeof types.consistencies];
}

/** Sends a user's statement exactly once, or not at all. */
export async function runStatement(
  links: Links,
  { cql, settings, cursor }: CqlRequest,
  context: DesignContext,
  signal: AbortSignal,
): Promise<CqlAnswer> {
  const { link, line } = await links.use(settings.connection, context, signal, async (link) => ({
    link,
    line: await link.take(settings.keyspace),
  }));
  if (signal.aborted) {
    link.giveBack(line);
    throw signal.reason;
  }

  const fetchSize = cursor?.rows ?? PAGE.firstRows;
  const gone = line.keyspace === settings.keyspace ? undefined : settings.keyspace;
  const started = performance.now();
  let response: Response;
  try {
    const sending = line.send(cql, {
      consistency: levelOf(settings.consistency),
      serialConsistency: levelOf(settings.serial),
      traceQuery: settings.tracing && !cursor,
      pageState: cursor?.state,
      fetchSize,
    });
    response = await untilStopped(sending, signal);
  } catch (error) {
    if (!(error instanceof errors.ResponseError)) {
      line.close();
      throw unanswered(error, signal);
    }
    link.giveBack(line);
    const hint = UNSURE_CODES.includes(error.code)
      ? UNKNOWN
      : gone && `This tab's keyspace, ${gone}, cannot be used.`;
    return { kind: "refused", message: error.message, hint };
  }
  const millis = performance.now() - started;
  link.giveBack(line);

  const { flags, schemaChange, keyspaceSet } = response;
  const warnings = [...(flags?.warnings ?? [])];
  if (schemaChange && !(await agreed(link.client, signal))) {
    warnings.push("Not every node has this change of the schema yet.");
  }
  return {
    kind: "done",
    ...pageOf(response, fetchSize),
    keyspace: keyspaceSet,
    change: schemaChange && changeText(schemaChange),
    warnings,
    trace: flags?.traceId?.toString(),
    millis,
  };
}

function unanswered(error: unknown, signal: AbortSignal): Failure {
  if (signal.aborted) {
    return new Failure("interrupted", "Cancelled after the statement was sent.", {
      hint: "Cassandra cannot take a statement back, so it may still take effect.",
    });
  }
  const message = `The connection was lost before Cassandra answered: ${networkCause(error)}.`;
  return new Failure("unreachable", message, { hint: UNKNOWN });
}

function pageOf({ meta, rows: raw = [] }: Response, asked: number) {
  if (!meta) return { rows: [] };
  const shapes = meta.columns.map((wire) => [wire, structureOf(wire.type)] as const);
  const rows = raw.map((row) =>
    shapes.map(([, structure], index) => showValue(structure, row[index] ?? null)),
  );
  const characters = rows.flat().reduce((sum, cell) => sum + (cell?.length ?? 0), 1);
  const fitting = Math.ceil((PAGE.characters / characters) * Math.max(rows.length, 1));
  return {
    columns: shapes.map(([wire, structure]) => resultColumn(wire, structure)),
    rows,
    next: meta.pageState && {
      state: meta.pageState.toString("hex"),
      rows: Math.min(fitting, asked * 5, PAGE.mostRows),
    },
  };
}

/** The next statement of a script may need the change on any node. */
async function agreed(client: Client, signal: AbortSignal): Promise<boolean> {
  const metadata = client.metadata as unknown as { checkSchemaAgreement(): Promise<boolean> };
  for (let tries = 0; tries < AGREEMENT.tries && !signal.aborted; tries++) {
    if (await metadata.checkSchemaAgreement()) return true;
    await pause(AGREEMENT.pauseMs);
  }
  return false;
}

function changeText(change: NonNullable<Response["schemaChange"]>): string {
  const things = { table: "table", udt: "type", functionName: "function", aggregate: "aggregate" };
  const [field, thing = "keyspace"] = Object.entries(things).find(([key]) => change[key]) ?? [];
  const name = field ? `${change.keyspace}.${change[field]}` : change.keyspace;
  const verbs: Record<string, string> = { CREATED: "Created", DROPPED: "Dropped" };
  return `${verbs[change.schemaChangeType ?? ""] ?? "Changed"} the ${thing} ${name}.`;
}
