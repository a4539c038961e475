import * as Tabs from "@radix-ui/react-tabs";
import { CircleCheck, LoaderCircle } from "lucide-react";
import { layoutOf } from "../../app/cql/layout";
import { isNumberType } from "../../app/cql/types";
import type { LivePreview } from "../../app/design";
import { blocks } from "../../app/findings";
import { ledgerText } from "../../app/ledger";
import { markOf } from "../../app/model/diagram";
import type { Table } from "../../app/project/schema";
import { TableCql } from "../console/table-cql";
import { Empty, Waiting } from "../parts/empty";
import { Grid } from "../parts/grid";
import { ProblemBanner } from "../parts/problem-banner";
import { Plan } from "../sql/plan";
import { useDescription } from "../stores/catalog";
import { loadPreview, usePreview } from "../stores/preview";
import { useProject, useProjectStore } from "../stores/project";
import { showSource } from "../stores/tree";
import { FixableFindings } from "./fixable-findings";

/** The selected table's real rows, its findings, its CQL and its plan. They follow each edit. */
export function Results({ name }: { name: string }) {
  const connected = useProjectStore((state) => state.connected);
  const preview = usePreview();
  const { result, table, problem, loading } =
    preview.name === name ? preview : { ...preview, result: undefined, problem: undefined };
  const findings = result?.table.findings ?? [];
  const blocked = findings.some(blocks);
  const lacking = problem ? (
    <ProblemBanner problem={problem} />
  ) : connected ? (
    <Waiting>Reading the sources. This happens once.</Waiting>
  ) : (
    <Empty title="Not connected">
      Press Connect to see this table's rows and what it would lose.
    </Empty>
  );

  return (
    <Tabs.Root defaultValue="preview" className="tabs">
      <header>
        <Tabs.List>
          <Tabs.Trigger value="preview">Preview</Tabs.Trigger>
          <Tabs.Trigger value="findings">
            Findings{" "}
            {findings.length > 0 && (
              <span className={`badge ${blocked ? "bad" : "plain"}`}>{findings.length}</span>
            )}
          </Tabs.Trigger>
          <Tabs.Trigger value="cql">CQL</Tabs.Trigger>
          <Tabs.Trigger value="plan">Plan</Tabs.Trigger>
        </Tabs.List>
        {loading && <LoaderCircle className="spinning muted" />}
        <span className="cut muted" role="status" aria-busy={loading}>
          {result && ledgerText(result.table.ledger)}
        </span>
      </header>
      <UnnamedColumns table={name} />
      {result?.sample && (
        <div className="banner plain">
          <div>{result.sample}</div>
          <button
            className="button small"
            disabled={loading}
            onClick={() => loadPreview(name, true)}
          >
            Use all rows
          </button>
        </div>
      )}
      <Tabs.Content value="preview" tabIndex={-1}>
        {result && table ? <Rows table={table} preview={result} /> : lacking}
      </Tabs.Content>
      <Tabs.Content value="findings" className="scrolls">
        {!result ? (
          lacking
        ) : findings.length > 0 ? (
          <FixableFindings name={name} report={result.table} />
        ) : (
          <Empty
            title={result.sample ? "Nothing is lost in the sample" : "Nothing is lost"}
            Icon={CircleCheck}
          >
            Every row and every value fits this table.
          </Empty>
        )}
        {result?.notices.map((notice) => (
          <p className="caption notice" key={notice}>
            {notice}
          </p>
        ))}
      </Tabs.Content>
      <Tabs.Content value="cql" tabIndex={-1}>
        <TableCql name={name} />
      </Tabs.Content>
      <Tabs.Content value="plan" className="scrolls">
        {connected ? <Plan table={name} /> : lacking}
      </Tabs.Content>
    </Tabs.Root>
  );
}

/** Leads to where the columns of a file without a header are named. */
function UnnamedColumns({ table }: { table: string }) {
  const { tables, sources } = useProject();
  const from = tables[table]?.from ?? "";
  const source = sources[from];
  const header = useDescription(source).value?.file?.header;
  if (!source || source.columns || header !== false) return null;
  return (
    <div className="banner plain">
      <div>{from} has no header, so its columns are numbered.</div>
      <button className="button small" onClick={() => showSource(from, source)}>
        Name the columns
      </button>
    </div>
  );
}

function Rows({ table, preview }: { table: Table; preview: LivePreview }) {
  if (preview.rows.length === 0)
    return <Empty title="No row would be stored">The findings say why.</Empty>;
  const { key, cells, partition } = layoutOf(table);
  const columns = [...key, ...cells].map((column) => ({
    index: column.index,
    numeric: isNumberType(column.type),
    head: (
      <>
        <span className="mark">{markOf(column)}</span> {column.name}
        <small>
          {column.structure.kind === "scalar"
            ? column.type
            : column.structure.kind.replace("record", "user type")}
        </small>
      </>
    ),
  }));
  return (
    <Grid
      label="Rows"
      columns={columns}
      rows={preview.rows}
      bandBy={partition.map(({ index }) => index)}
    />
  );
}
