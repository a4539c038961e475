import { Failure } from "../../app/failure";
import { byteSize } from "../../app/words";
import { saveFile } from "../save-file";
import { complain } from "../stores/view";
import { activeTab, addTab, changeSession } from "./tabs";

const LARGEST_BYTES = 4e6;

async function open(file: File): Promise<void> {
  if (file.size > LARGEST_BYTES) {
    throw new Failure(
      "input",
      `${file.name} has ${byteSize(file.size)}, too much for the editor.`,
      {
        hint: `Split it into files of at most ${byteSize(LARGEST_BYTES)}.`,
      },
    );
  }
  const bytes = await file.arrayBuffer();
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new Failure("input", `${file.name} is not UTF-8 text.`, {
      hint: "Save it as UTF-8 first.",
    });
  }
  const kind = /\.sql$/i.test(file.name) ? "sql" : "cql";
  changeSession(await addTab(kind, text, file.name), { filed: text });
}

/** The page's own file input serves Electron and a browser alike. */
export function openScript(): void {
  const input = Object.assign(document.createElement("input"), {
    type: "file",
    accept: ".cql,.sql,.txt",
    multiple: true,
  });
  input.addEventListener("change", async () => {
    for (const file of Array.from(input.files ?? [])) await open(file).catch(complain);
  });
  input.click();
}

export function saveScript(): void {
  const tab = activeTab();
  if (!tab) return;
  const name = /\.\w+$/.test(tab.title) ? tab.title : `${tab.title}.${tab.kind}`;
  saveFile(name, new Blob([tab.text], { type: "application/octet-stream" }));
  changeSession(tab.id, { filed: tab.text });
}
