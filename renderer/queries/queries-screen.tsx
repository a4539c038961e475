import { FileText, MessageCircleQuestion, MousePointerClick, Plus } from "lucide-react";
import { Panel, PanelGroup, PanelResizeHandle } from "react-resizable-panels";
import { PROOF_TONES, proofOf } from "../../app/queries/proof";
import { nextQueryName } from "../../app/queries/script";
import { Empty } from "../parts/empty";
import { IconButton } from "../parts/fields";
import { useProject, useProjectStore } from "../stores/project";
import { useRun } from "../stores/run";
import { openDialog } from "../stores/view";
import { PointDialog } from "./point-dialog";
import { QueryDetail } from "./query-detail";
import { ScriptDialog } from "./script-dialog";
import { openQuery, useSelection } from "./selection";
import "./queries.css";

export function QueriesScreen() {
  const { queries = {}, sources } = useProject();
  const path = useProjectStore((state) => state.path);
  const proofs = useRun((run) => run.shown?.report.queries);
  const saved = Object.keys(queries);
  const chosen =
    useSelection((selection) => (selection.path === path ? selection.name : undefined)) ?? saved[0];
  const names = chosen === undefined || saved.includes(chosen) ? saved : [...saved, chosen];
  const ways = [
    { label: "Write or paste SQL", Icon: Plus, act: () => openQuery(nextQueryName(saved)) },
    { label: "Point at columns…", Icon: MousePointerClick, act: () => openDialog(<PointDialog />) },
    { label: "Add a file of queries…", Icon: FileText, act: () => openDialog(<ScriptDialog />) },
  ];

  if (chosen === undefined) {
    return (
      <Empty title="What does the application ask?" Icon={MessageCircleQuestion}>
        Each query gets the table that answers it. After a migration it is run on the sources and on
        Cassandra, and the answers are compared.
        {Object.keys(sources).length === 0 ? (
          <p>Add its sources first, on the Connections screen.</p>
        ) : (
          <div className="buttons centred">
            {ways.map(({ label, Icon, act }) => (
              <button key={label} className="button" onClick={act}>
                <Icon /> {label}
              </button>
            ))}
          </div>
        )}
      </Empty>
    );
  }
  return (
    <PanelGroup direction="horizontal" autoSaveId="queries">
      <Panel className="pane" defaultSize={21} minSize={14}>
        <div className="pane-head">
          <h2>Queries</h2>
          {ways.map(({ label, Icon, act }) => (
            <IconButton key={label} label={label} Icon={Icon} onClick={act} />
          ))}
        </div>
        <nav className="query-list" aria-label="Saved queries">
          {names.map((name) => {
            const table = queries[name]?.table;
            const proof = proofOf(proofs, name, queries[name]);
            return (
              <button
                key={name}
                className="item"
                aria-current={name === chosen}
                onClick={() => openQuery(name)}
              >
                <strong className="cut">{name}</strong>
                {proof && (
                  <span className={`badge ${PROOF_TONES[proof.status]}`}>{proof.status}</span>
                )}
                <span className="caption cut">{table ?? "no table yet"}</span>
              </button>
            );
          })}
        </nav>
      </Panel>
      <PanelResizeHandle className="divider" aria-label="Width of the list of queries" />
      <Panel className="pane" minSize={40}>
        <QueryDetail key={chosen} name={chosen} />
      </Panel>
    </PanelGroup>
  );
}
