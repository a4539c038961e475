import {
  Boxes,
  ChevronDown,
  ChevronRight,
  Ellipsis,
  LoaderCircle,
  RotateCw,
  Table2,
} from "lucide-react";
import { useState } from "react";
import { type KnownTable, isSystemKeyspace } from "../../app/console/catalog";
import { typedName } from "../../app/console/complete";
import { markOf } from "../../app/model/diagram";
import { withPasswords } from "../connections/password-dialog";
import { Empty, Waiting } from "../parts/empty";
import { IconButton, SearchBox } from "../parts/fields";
import { Menu } from "../parts/menu";
import { ProblemBanner, unplaced } from "../parts/problem-banner";
import { useProject } from "../stores/project";
import { readCatalog, useClusterCatalog } from "./cluster-catalog";
import type { BrowserProps } from "./runner";

const MOST_FOUND = 200;

export function SchemaBrowser(props: BrowserProps) {
  const { connection, keyspace: used } = props.tab.settings;
  const { value, problem, loading } = useClusterCatalog(connection);
  const isLocal = useProject().connections[connection]?.kind === "local";
  const [search, setSearch] = useState("");
  const [toggled, setToggled] = useState<Readonly<Record<string, boolean>>>({});
  const read = () => withPasswords([connection], () => void readCatalog(connection));

  const wanted = search.trim().toLowerCase();
  const found = (value?.tables ?? [])
    .filter(({ keyspace, name }) => `${keyspace}.${name}`.toLowerCase().includes(wanted))
    .slice(0, wanted ? MOST_FOUND : undefined);
  const rank = (keyspace: string) => (keyspace === used ? -1 : Number(isSystemKeyspace(keyspace)));
  const keyspaces = (value?.keyspaces ?? [])
    .filter((name) => !wanted || found.some(({ keyspace }) => keyspace === name))
    .sort((a, b) => rank(a) - rank(b));

  return (
    <>
      <div className="finder">
        <SearchBox label="Find a table" value={search} onChange={setSearch} />
        <IconButton
          label="Read the schema again"
          Icon={loading ? LoaderCircle : RotateCw}
          onClick={read}
        />
      </div>
      {problem && <ProblemBanner problem={unplaced(problem)} />}
      {!value && loading && <Waiting>Reading the schema.</Waiting>}
      {!value && !loading && !problem && (
        <Empty title={isLocal ? "Not started" : "Not connected"}>
          The schema appears with the first statement.
          <button className="button" onClick={read}>
            {isLocal ? "Start it now" : "Read it now"}
          </button>
        </Empty>
      )}
      <ul className="listing" hidden={!value}>
        {keyspaces.map((keyspace) => {
          const open = wanted !== "" || (toggled[keyspace] ?? keyspace === used);
          const Chevron = open ? ChevronDown : ChevronRight;
          const tables = open ? found.filter((table) => table.keyspace === keyspace) : [];
          return (
            <li key={keyspace}>
              <button
                className={isSystemKeyspace(keyspace) ? "item muted" : "item"}
                title={keyspace}
                aria-expanded={open}
                onClick={() => setToggled({ ...toggled, [keyspace]: !open })}
              >
                <Chevron /> <Boxes /> <span className="cut">{keyspace}</span>
                {open && tables.length === 0 && <small>empty</small>}
              </button>
              {tables.map((table) => (
                <TableEntry key={table.name} table={table} {...props} />
              ))}
            </li>
          );
        })}
        {wanted && keyspaces.length === 0 && <li className="item muted">No table matches.</li>}
      </ul>
    </>
  );
}

function TableEntry({ table, onInsert, onStatement }: BrowserProps & { table: KnownTable }) {
  const [open, setOpen] = useState(false);
  const Chevron = open ? ChevronDown : ChevronRight;
  const name = `${typedName(table.keyspace)}.${typedName(table.name)}`;
  const showRows = () => onStatement(`SELECT * FROM ${name} LIMIT 100;`, true);
  const listed = (text: (column: KnownTable["columns"][number]) => string) =>
    table.columns.map(text).join(", ");
  const insert = () =>
    `INSERT INTO ${name} (${listed((column) => typedName(column.name))})\nVALUES (${listed(({ type }) => `/* ${type} */`)});`;
  const items = () => [
    { label: "Show the first rows", act: showRows },
    { label: "Describe", act: () => onStatement(`DESCRIBE ${name};`, true) },
    { label: "Start an INSERT", act: () => onStatement(insert(), false) },
    { label: "Write its name", act: () => onInsert(name) },
  ];
  return (
    <>
      <div className="entry">
        <button
          className="item"
          title={table.name}
          aria-expanded={open}
          onClick={() => setOpen(!open)}
          onDoubleClick={showRows}
        >
          <Chevron /> <Table2 /> <span className="cut">{table.name}</span>
        </button>
        <Menu items={items}>
          <IconButton label={`Statements for ${table.name}`} Icon={Ellipsis} />
        </Menu>
      </div>
      {open &&
        table.columns.map((column) => (
          <button
            key={column.name}
            className="item leaf"
            title={`${column.name} ${column.type}`}
            onClick={() => onInsert(typedName(column.name))}
          >
            <span className="mark">{markOf(column)}</span>{" "}
            <span className="cut">{column.name}</span>
            <small className="cut">{column.type}</small>
          </button>
        ))}
    </>
  );
}
