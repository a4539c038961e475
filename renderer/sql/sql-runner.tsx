import { useMemo } from "react";
import type { Tab } from "../../app/console/kept";
import { sourcedMentions } from "../../app/queries/table-names";
import { suggestChart } from "../../app/sql/chart";
import { isGrouped, sqlCompletions, statementSpans } from "../../app/sql/editing";
import type { Advice, Outcome, Page, Runner } from "../console/runner";
import { callHost } from "../host";
import { useSources } from "../stores/catalog";
import { currentProject, useProject } from "../stores/project";
import { complain } from "../stores/view";
import { ChartView } from "./chart-view";
import { MakeTable } from "./make-table";
import { SourceBrowser } from "./source-browser";

const ROWS_A_PAGE = 500;

async function run(sql: string, _: Tab, signal: AbortSignal): Promise<Outcome> {
  const id = crypto.randomUUID();
  const release = () => void callHost("closeSql", { id }).catch(complain);
  signal.addEventListener("abort", release);
  const { columns, total, notices } = await callHost("runSql", { id, sql }).finally(() =>
    signal.removeEventListener("abort", release),
  );
  async function pageAt(offset: number): Promise<Page> {
    const rows = await callHost("sqlRows", { id, offset, count: ROWS_A_PAGE });
    const next = offset + ROWS_A_PAGE;
    return { rows, more: next < total ? () => pageAt(next) : undefined };
  }
  const chart = total > 0 && suggestChart(columns.map(({ scale }) => scale));
  return {
    table: {
      columns: columns.map(({ name, type, scale }) => ({
        name,
        type: type.toLowerCase(),
        form: scale === "number" ? "number" : type === "BOOLEAN" ? "boolean" : "text",
      })),
      first: await pageAt(0),
      total,
    },
    notices,
    views: chart
      ? [
          {
            label: "Chart",
            content: <ChartView key={id} id={id} columns={columns} suggested={chart} />,
          },
        ]
      : [],
    action: isGrouped(sql) && <MakeTable sql={sql} />,
    release,
  };
}

function connectionsOf(_: Tab, statements: readonly string[]): string[] {
  const project = currentProject();
  const mentions = statements.flatMap((sql) => sourcedMentions(project, sql));
  return [...new Set(mentions.flatMap(({ source }) => project.sources[source]?.connection ?? []))];
}

function useAdvice(): Advice {
  const project = useProject();
  const { descriptions } = useSources();
  return useMemo(
    () => ({ complete: (text, offset) => sqlCompletions(text, offset, project, descriptions) }),
    [project, descriptions],
  );
}

export const sqlRunner: Runner = {
  label: "SQL over the sources",
  placeholder: "Type a SELECT. It can join sources from different systems.",
  split: statementSpans,
  connections: connectionsOf,
  where: () => "the sources",
  run,
  useAdvice,
  Browser: SourceBrowser,
};
