import { type ExportFormat, writerOf } from "../../app/console/export";
import type { Tab } from "../../app/console/kept";
import { saveFile } from "../save-file";
import { complain } from "../stores/view";
import type { Rows } from "./rows";
import type { Page } from "./runner";
import { changeSession } from "./tabs";

/** Saves the whole result. The pages that the grid has not fetched pass through without staying. */
export async function exportRows(tab: Tab, store: Rows, format: ExportFormat): Promise<void> {
  const { columns, rows, more } = store.getState();
  const writer = writerOf(format, columns);
  const stop = new AbortController();
  const parts = [new Blob([writer.opening])];
  let exported = 0;
  try {
    for (let page: Page | undefined = { rows, more }; page; page = await page.more?.(stop.signal)) {
      stop.signal.throwIfAborted();
      parts.push(new Blob([page.rows.map((row) => writer.row(row, exported++)).join("")]));
      changeSession(tab.id, { busy: { stop, exported } });
    }
    const content = new Blob([...parts, writer.closing], { type: writer.type });
    saveFile(`${tab.title.replace(/\.[cs]ql$/i, "")}.${format}`, content);
  } catch (error) {
    if (!stop.signal.aborted) complain(error);
  } finally {
    changeSession(tab.id, { busy: undefined });
  }
}
