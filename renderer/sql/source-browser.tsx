import { ChevronDown, ChevronRight, Play, Table2 } from "lucide-react";
import { useState } from "react";
import type { Description } from "../../app/design";
import { aliasText } from "../../app/model/references";
import type { BrowserProps } from "../console/runner";
import { Empty } from "../parts/empty";
import { IconButton } from "../parts/fields";
import { useSources } from "../stores/catalog";
import { useProject } from "../stores/project";
import { show } from "../stores/view";

/** The project's sources with their columns, to write into a query. */
export function SourceBrowser(props: BrowserProps) {
  const names = Object.keys(useProject().sources);
  const { descriptions } = useSources();
  if (names.length === 0) {
    return (
      <Empty title="No sources yet">
        Add a table or a file, and it can be queried here.
        <button className="button" onClick={() => show("connections")}>
          Choose one
        </button>
      </Empty>
    );
  }
  return (
    <ul className="listing">
      {names.map((name) => (
        <SourceEntry key={name} name={name} columns={descriptions.get(name)?.columns} {...props} />
      ))}
    </ul>
  );
}

interface EntryProps extends BrowserProps {
  readonly name: string;
  readonly columns: Description["columns"] | undefined;
}

function SourceEntry({ name, columns = [], onInsert, onStatement }: EntryProps) {
  const [open, setOpen] = useState(false);
  const Chevron = open ? ChevronDown : ChevronRight;
  return (
    <li>
      <div className="entry">
        <button className="item" title={name} aria-expanded={open} onClick={() => setOpen(!open)}>
          <Chevron /> <Table2 /> <span className="cut">{name}</span>
        </button>
        <IconButton
          label={`Show the rows of ${name}`}
          Icon={Play}
          onClick={() => onStatement(`SELECT * FROM ${aliasText(name)};`, true)}
        />
      </div>
      {(open ? columns : []).map((column) => (
        <button
          key={column.name}
          className="item leaf"
          title={`${column.name} ${column.type}`}
          onClick={() => onInsert(aliasText(column.name))}
        >
          <span className="cut">{column.name}</span> <small className="cut">{column.type}</small>
        </button>
      ))}
    </li>
  );
}
