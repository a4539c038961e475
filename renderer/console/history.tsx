import { CircleX, History as HistoryIcon, Trash2 } from "lucide-react";
import { useState } from "react";
import type { Past } from "../../app/console/kept";
import { clipped } from "../../app/words";
import { Empty } from "../parts/empty";
import { IconButton, SearchBox } from "../parts/fields";
import { useConsole } from "./tabs";

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "short", timeStyle: "short" });

export function History({ onChoose }: { onChoose(past: Past): void }) {
  const history = useConsole((state) => state.history);
  const [search, setSearch] = useState("");
  if (history.length === 0) {
    return (
      <Empty title="Nothing has run yet" Icon={HistoryIcon}>
        What you run is listed here, except statements with a password.
      </Empty>
    );
  }
  const found = history.filter(({ text }) => text.toLowerCase().includes(search.toLowerCase()));
  return (
    <>
      <div className="finder">
        <SearchBox label="Find a statement" value={search} onChange={setSearch} />
        <IconButton
          label={search ? "Forget the statements found" : "Forget all statements"}
          Icon={Trash2}
          onClick={() =>
            useConsole.setState({ history: history.filter((past) => !found.includes(past)) })
          }
        />
      </div>
      <ul className="listing">
        {found.map((past) => (
          <li key={`${past.where} ${past.text}`}>
            <button
              className="item past"
              title={clipped(past.text, 1000)}
              onClick={() => onChoose(past)}
            >
              <code>{clipped(past.text, 200)}</code>
              <small>
                {past.failed && <CircleX role="img" aria-label="Failed" className="bad" />}
                <span className="cut">{past.where}</span>{" "}
                <time>{WHEN.format(new Date(past.at))}</time>
              </small>
            </button>
          </li>
        ))}
        {found.length === 0 && <li className="item muted">No statement matches.</li>}
      </ul>
    </>
  );
}
