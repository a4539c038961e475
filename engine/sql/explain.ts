import { certain } from "../../app/failure";
import { sourcesOf } from "../../app/project/connections";
import type { Explanation, SourcePlan } from "../../app/sql/explanation";
import { type Planning, columnsOf, makePlan } from "../plan/plan";
import { savedQueries } from "../queries/saved";

/** Makes the plan of a run, and says what it asks of each source. It reads no row. */
export async function explain(planning: Planning): Promise<Explanation> {
  const { project } = planning.job;
  const { sources } = await makePlan(planning, savedQueries(planning).needs);
  const entries = sources.map((source): [string, SourcePlan] => {
    const { name, open, pushdown } = source;
    const columns = columnsOf(source);
    return [
      name,
      {
        connection: certain(project.sources[name], name).connection,
        tables: Object.entries(project.tables).flatMap(([table, model]) =>
          sourcesOf(model).includes(name) ? [table] : [],
        ),
        request: open.request?.(columns, pushdown?.filters ?? []).text ?? open.readAs,
        columns: columns.map((column) => column.name),
        skipped: open.columns.filter((one) => !columns.includes(one)).map((one) => one.name),
        filters: [...(pushdown?.fates ?? [])],
      },
    ];
  });
  return { sources: Object.fromEntries(entries) };
}
