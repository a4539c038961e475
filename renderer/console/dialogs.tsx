import { Copy } from "lucide-react";
import { useState } from "react";
import { indented } from "../../app/console/export";
import type { Tab } from "../../app/console/kept";
import type { ResultColumn } from "../../app/console/results";
import { plural } from "../../app/words";
import { copyText } from "../clipboard";
import { Dialog } from "../parts/dialog";
import { Input } from "../parts/fields";
import { Value } from "../parts/values";
import { changeTab, closeTab } from "./tabs";

interface DestroyProps {
  readonly drastic: readonly string[];
  readonly all: readonly string[];
  readonly where: string;
  onConfirm(): void;
}

export function DestroyDialog({ drastic, all, where, onConfirm }: DestroyProps) {
  const isScript = all.length > 1;
  // A USE decides which table a bare name means.
  const shown = all.filter((text) => drastic.includes(text) || /^use\b/i.test(text));
  return (
    <Dialog
      title="This cannot be undone"
      about={
        isScript
          ? `Of the ${all.length} statements to run on ${where}, ${plural(drastic.length, "drops or empties", "drop or empty")} something. None has run yet.`
          : `This statement drops or empties something on ${where}.`
      }
      action={{ label: isScript ? "Run them all" : "Run it", act: onConfirm, destructive: true }}
    >
      <pre className="quoted" tabIndex={0}>
        {shown.join("\n")}
      </pre>
    </Dialog>
  );
}

export function CloseDialog({ tab }: { tab: Tab }) {
  return (
    <Dialog
      title={`Close ${tab.title}?`}
      about="Its text is not in a file, and will be gone."
      action={{ label: "Close the tab", act: () => closeTab(tab.id), destructive: true }}
    >
      {null}
    </Dialog>
  );
}

export function RenameDialog({ tab }: { tab: Tab }) {
  const [title, setTitle] = useState(tab.title);
  const act = () => changeTab(tab.id, { title: title.trim() });
  return (
    <Dialog title="Rename the tab" action={{ label: "Rename", act, disabled: !title.trim() }}>
      <Input label="Name" value={title} onChange={setTitle} />
    </Dialog>
  );
}

export function CellDialog({ column, cell }: { column: ResultColumn; cell: string | null }) {
  const copy = (
    <button type="button" className="button apart" onClick={() => copyText(cell ?? "")}>
      <Copy /> Copy
    </button>
  );
  return (
    <Dialog wide title={column.name} about={column.type} beside={copy}>
      <pre className="quoted" tabIndex={0}>
        <Value value={cell && column.form === "json" ? indented(cell) : cell} />
      </pre>
    </Dialog>
  );
}
