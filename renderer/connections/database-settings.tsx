import { Plus, X } from "lucide-react";
import { useState } from "react";
import type { Description } from "../../app/design";
import { without } from "../../app/edits/entries";
import type { Source } from "../../app/project/schema";
import { CELL_ENCODINGS, type CellEncoding, MOST_SESSIONS } from "../../app/project/source-schema";
import { IconButton, Input, Select, Text } from "../parts/fields";
import { useProject } from "../stores/project";

interface Props {
  readonly source: Source;
  readonly description: Description | undefined;
  change(settings: Partial<Source>): void;
}

const SESSIONS = Array.from({ length: MOST_SESSIONS }, (_, index) => String(index + 1));

const ENCODING_LABELS: Readonly<Record<CellEncoding, string>> = {
  detect: "Detect",
  text: "Text",
  bytes: "Bytes",
  short: "Java short",
  int: "Java int",
  long: "Java long",
  float: "Java float",
  double: "Java double",
  decimal: "Java BigDecimal",
  boolean: "Java boolean",
  millis: "Time, as a long of ms",
};
const ENCODINGS = CELL_ENCODINGS.map((encoding) => [encoding, ENCODING_LABELS[encoding]] as const);

/** The settings that only a source in Oracle or in HBase has. */
export function DatabaseSettings(props: Props) {
  const kind = useProject().connections[props.source.connection]?.kind;
  if (kind === "oracle") return <OracleSettings {...props} />;
  return kind === "hbase" ? <CellSettings {...props} /> : null;
}

function OracleSettings({ source, description, change }: Props) {
  const { query, parallel = 1, splitBy } = source;
  if (query !== undefined) {
    return (
      <div className="settings query-text">
        <Text code label="SELECT" value={query} onCommit={(text) => change({ query: text })} />
      </div>
    );
  }
  const numbers = description?.columns.filter(({ type }) => type.startsWith("NUMBER")) ?? [];
  const names = new Set([...numbers.map(({ name }) => name), ...(splitBy ? [splitBy] : [])]);
  return (
    <div className="fields settings">
      <Select
        label="Sessions that read it"
        value={String(parallel)}
        options={SESSIONS}
        onChange={(count) =>
          change(
            count === "1"
              ? { parallel: undefined, splitBy: undefined }
              : { parallel: Number(count) },
          )
        }
      />
      {parallel > 1 && (
        <Select
          label="Split by"
          value={splitBy ?? ""}
          options={[["", "The primary key"], ...names]}
          onChange={(column) => change({ splitBy: column || undefined })}
        />
      )}
    </div>
  );
}

function CellSettings({ source, description, change }: Props) {
  const [added, setAdded] = useState("");
  const cells = source.cells ?? {};
  const names = new Set([
    ...(description?.columns.map(({ name }) => name) ?? []),
    ...Object.keys(cells),
  ]);
  const keep = (next: typeof cells) =>
    change({ cells: Object.keys(next).length > 0 ? next : undefined });
  return (
    <div className="settings cells" role="group" aria-label="Encodings">
      {[...names].map((name) => (
        <div key={name}>
          <Select
            label={name}
            value={(Object.hasOwn(cells, name) && cells[name]) || "detect"}
            options={ENCODINGS}
            onChange={(encoding) => keep({ ...cells, [name]: encoding })}
          />
          {Object.hasOwn(cells, name) && (
            <IconButton
              label={`Forget ${name}`}
              Icon={X}
              onClick={() => keep(without(cells, name))}
            />
          )}
        </div>
      ))}
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (added.trim()) keep({ [added.trim()]: "detect", ...cells });
          setAdded("");
        }}
      >
        <Input
          label="Another column"
          placeholder="family:name, family:*"
          value={added}
          onChange={setAdded}
        />
        <IconButton type="submit" label="Add the column" Icon={Plus} />
      </form>
    </div>
  );
}
