import { sourceConnections } from "../../app/project/connections";
import type { FilterFate, SourcePlan } from "../../app/sql/explanation";
import type { LoadedProject } from "../host/project-file";
import type { Invocation } from "./invocation";
import { inert, print } from "./terminal";

export async function explainCommand(
  invocation: Invocation,
  loaded: LoadedProject,
  { json }: { json?: boolean },
): Promise<number> {
  const plan = await invocation.ask(loaded, "explain", {}, sourceConnections(loaded.project));
  const texts = Object.entries(plan.sources).map(([name, source]) => sourceText(name, source));
  await print(
    json ? JSON.stringify(plan, null, 2) : texts.join("\n\n") || "No table reads a source.",
  );
  return 0;
}

function sourceText(name: string, source: SourcePlan): string {
  const { connection, tables, request, columns, skipped, filters } = source;
  const lines = [
    ["Asks for", request],
    ["Columns", columns.join(", ") || "none"],
    ...(skipped.length > 0 ? [["Not used", skipped.join(", ")]] : []),
    ...filters.map(filterLine),
  ];
  return [
    `${name} (${connection}), for ${tables.join(", ")}`,
    ...lines.map(([label = "", text]) => `  ${label.padEnd(13)}${text}`),
  ]
    .map(inert)
    .join("\n");
}

function filterLine({ text, pushed, reason }: FilterFate): string[] {
  return pushed ? ["Pushed down", text] : ["Not pushed", `${text}: ${reason}`];
}
