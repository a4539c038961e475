import { Failure } from "../../app/failure";
import type { SQL_CALLS } from "../../app/sql/calls";
import type { Task } from "../design/desk";
import type { DesignParts, HandlersOf } from "../design/handlers";
import { chartData } from "./chart-data";
import { explain } from "./explain";
import { rowsOf } from "./result";
import { type Selection, select } from "./select";

export function sqlHandlers({ desk, samples }: DesignParts): HandlersOf<keyof typeof SQL_CALLS> {
  const selections = new Map<string, { readonly table: string; readonly task: Task<Selection> }>();

  function selection(id: string): Promise<Selection> {
    const known = selections.get(id);
    if (known) return known.task.result;
    throw new Failure("usage", "This result is no longer held.", { hint: "Run the query again." });
  }

  async function close(id: string): Promise<null> {
    const known = selections.get(id);
    selections.delete(id);
    await known?.task.stop("The query was cancelled.");
    if (known) await desk.alter(`DROP TABLE IF EXISTS ${known.table}`);
    return null;
  }

  return {
    explain: (_, context, signal) =>
      desk.withAccess(context, signal, (access) =>
        desk.inScratch(signal, (workspace) => explain(Object.assign(access, { workspace }))),
      ),
    async runSql({ id, sql }, context) {
      const replaced = close(id);
      const table = `main.${desk.newName()}`;
      const task = samples.use(context, (shelf, workspace) =>
        select(sql, table, { project: context.project, shelf, workspace }),
      );
      selections.set(id, { table, task });
      const [{ columns, rows, notices }] = await Promise.all([task.result, replaced]);
      return { columns: [...columns], total: rows, notices: [...notices] };
    },
    sqlRows: ({ id, offset, count }, _, signal) =>
      desk.inScratch(signal, async (own) => rowsOf(await selection(id), offset, count, own)),
    sqlChart: ({ id, chart }, _, signal) =>
      desk.inScratch(signal, async (own) => chartData(chart, await selection(id), own)),
    closeSql: ({ id }) => close(id),
  };
}
