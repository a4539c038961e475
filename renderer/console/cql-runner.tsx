import { useMemo } from "react";
import type { CqlRequest } from "../../app/console/calls";
import { NO_CATALOG } from "../../app/console/catalog";
import { markersOf } from "../../app/console/check";
import { completionsAt } from "../../app/console/complete";
import { hoverAt } from "../../app/console/hover";
import type { Settings, Tab } from "../../app/console/kept";
import { type Parsed, parse } from "../../app/console/parse";
import { placeOfRefusal } from "../../app/console/refusal";
import { destroys, statementsOf } from "../../app/console/statements";
import { callHost } from "../host";
import { complain } from "../stores/view";
import { readCatalog, useClusterCatalog, useFreshCatalog } from "./cluster-catalog";
import { CqlControls } from "./cql-controls";
import { Editor } from "./editor";
import { type Advice, type Outcome, type Page, PlacedFailure, type Runner } from "./runner";
import { SchemaBrowser } from "./schema-browser";
import { changeSettings } from "./tabs";
import { TraceView } from "./trace-view";

async function send(request: Omit<CqlRequest, "id">, signal: AbortSignal) {
  const id = crypto.randomUUID();
  const cancel = () => void callHost("cancelCql", { id }).catch(complain);
  signal.addEventListener("abort", cancel);
  const answer = await callHost("runCql", { ...request, id }).finally(() =>
    signal.removeEventListener("abort", cancel),
  );
  if (answer.kind === "refused") {
    const { message, hint } = answer;
    throw new PlacedFailure(
      { code: "target", message, hint },
      placeOfRefusal(request.cql, message),
    );
  }
  const { rows, next: cursor } = answer;
  const more =
    cursor &&
    (async (later: AbortSignal): Promise<Page> => (await send({ ...request, cursor }, later)).page);
  const page: Page = { rows, more };
  return { ...answer, page };
}

function obey({ about, change }: NonNullable<Parsed["command"]>, tab: Tab): Outcome {
  changeSettings(tab.id, change);
  const { consistency, serial, tracing }: Settings = { ...tab.settings, ...change };
  const states = {
    consistency: `The consistency of this tab is ${consistency}.`,
    serial: `The serial consistency of this tab is ${serial}.`,
    tracing: `Tracing is ${tracing ? "on" : "off"} in this tab.`,
  };
  return { message: states[about] };
}

/** The statements that a DESCRIBE gives, as one script. */
async function described(first: Page, column: number, signal: AbortSignal) {
  const texts: (string | null | undefined)[] = [];
  for (let page: Page | undefined = first; page; page = await page.more?.(signal)) {
    texts.push(...page.rows.map((row) => row[column]));
  }
  const content = <Editor language="cql" label="Description" readOnly value={texts.join("\n\n")} />;
  return { label: "CQL", content, leads: true };
}

async function run(cql: string, tab: Tab, signal: AbortSignal): Promise<Outcome> {
  const { settings } = tab;
  const { command, describes, error, isCommand } = parse(statementsOf(cql)[0]?.tokens ?? []);
  // Whatever else the checker thinks wrong is still the server's to judge.
  if (error && isCommand) throw new PlacedFailure({ code: "usage", message: error.message }, error);
  if (command) return obey(command, tab);

  const { columns, page, keyspace, change, warnings, trace, millis } = await send(
    { cql, settings },
    signal,
  );
  void readCatalog(settings.connection, !change);
  if (keyspace !== undefined) changeSettings(tab.id, { keyspace });
  const script = describes
    ? (columns?.findIndex(({ name }) => name === "create_statement") ?? -1)
    : -1;
  return {
    message: change ?? (keyspace === undefined ? "Done." : `This tab now uses ${keyspace}.`),
    table: columns && { columns, first: page },
    notices: warnings,
    views: [
      ...(script < 0 ? [] : [await described(page, script, signal)]),
      ...(trace
        ? [
            {
              label: "Trace",
              content: <TraceView connection={settings.connection} id={trace} />,
              leads: !columns,
            },
          ]
        : []),
    ],
    millis,
  };
}

function useAdvice({ settings: { connection, keyspace } }: Tab): Advice {
  useFreshCatalog(connection);
  const catalog = useClusterCatalog(connection).value ?? NO_CATALOG;
  return useMemo(() => {
    const around = { catalog, keyspace };
    return {
      check: (text, cursor) => markersOf(text, around, cursor),
      complete: (text, offset) => completionsAt(text, offset, around),
      hover: (text, offset) => hoverAt(text, offset, around),
    };
  }, [catalog, keyspace]);
}

export const cqlRunner: Runner = {
  label: "CQL on a cluster",
  placeholder: "Type CQL, or choose a table from the schema.",
  split: (text) => statementsOf(text),
  destroys,
  connections: ({ settings }) => [settings.connection],
  where: ({ settings: { connection, keyspace } }) =>
    keyspace ? `${connection} / ${keyspace}` : connection,
  run,
  useAdvice,
  Controls: CqlControls,
  Browser: SchemaBrowser,
};
