import type { LaidColumn } from "../../app/cql/layout";
import { certain } from "../../app/failure";
import type { Access } from "../../app/queries/access";
import type { Trial } from "../../app/queries/proof";
import { bucketMarker, selectedOf, statementText } from "../../app/queries/statement-text";
import { asBytes } from "../cassandra/scan";
import type { Target } from "../cassandra/target";
import { clippedValue } from "../check/records";
import { cassandraOrder } from "../shape/ordering";
import { cellValue } from "../shape/shaped";
import { CODECS, type Cell } from "../values/codecs";
import { codecOf, showField } from "../values/collections";
import { decoded } from "../verify/read-back";
import { appendCell } from "../workspace/cells";
import { allOf } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { ANSWERS, type Answers } from "./answers";
import { type Choice, conditionOf } from "./parameters";

const FOUND = "proof_found";
const PAGE_ROWS = 1000;
const EXAMPLES = 3;

export interface Bench {
  readonly access: Access;
  readonly answers: Answers;
  readonly target: Target;
  readonly workspace: Workspace;
}

/** The values of one marker, or of the markers of one IN. */
interface Binding {
  readonly column: LaidColumn;
  readonly markers: readonly string[];
  readonly cells: readonly Cell[];
  /** Whether the statement is run once for each, takes them as a list, or takes one for each marker. */
  readonly use: "each" | "list" | "spread";
}

/** Puts one choice of parameters to the sources and to Cassandra, and compares rows and order. */
export async function tryOut(choice: Choice, bench: Bench): Promise<Trial> {
  const { access, answers } = bench;
  const where = allOf(
    access.bound.map((one, index) => conditionOf(one, choice.rows[index] ?? [], answers)),
  );
  const bindings = await bindingsOf(choice, where, bench);
  await fetchAnswer(bindings, choice, bench);

  const { limit } = access.question;
  const parameters = bindings.map(({ column, markers, cells }) => [
    markers.join(", "),
    clippedValue(cells.map((cell) => showField(column, cell)).join(", ")),
  ]);
  if (limit && "marker" in limit) parameters.push([limit.marker, String(choice.limit)]);
  return {
    parameters: Object.fromEntries(parameters),
    largest: choice.largest,
    ...(await compare(where, choice, bench)),
  };
}

async function bindingsOf(
  { rows }: Choice,
  where: string,
  { access, answers, workspace }: Bench,
): Promise<Binding[]> {
  const cellsOf = async (value: string, column: LaidColumn, condition: string) => {
    const found = await workspace.rows(
      `SELECT DISTINCT ${answers.cell(value, column)} FROM ${ANSWERS} WHERE ${condition} ORDER BY 1`,
    );
    return found.flatMap(([cell]) => (cell === null || cell === undefined ? [] : [cell]));
  };
  const bindings: Binding[] = [];
  for (const [index, { term, column, operator, arguments: given }] of access.bound.entries()) {
    const cells = await cellsOf(term.value, column, `rowid IN (${rows[index]?.join(", ")})`);
    const use =
      operator !== "IN" || access.eachValue ? "each" : given.length > 1 ? "spread" : "list";
    bindings.push({ column, markers: given.map(({ marker }) => marker), cells, use });
  }
  for (const { column, aid } of access.buckets) {
    const all = aid.kind === "hash" ? "true" : where;
    bindings.push({
      column,
      markers: [bucketMarker(column)],
      cells: await cellsOf(aid.value, column, all),
      use: "each",
    });
  }
  return bindings;
}

/** The values for each run of the statement. */
function runsOf(bindings: readonly Binding[]): (Buffer | Buffer[])[][] {
  return bindings.reduce<(Buffer | Buffer[])[][]>(
    (runs, { column, markers, cells, use }) => {
      const bytes = cells.map((cell) => codecOf(column).encode(cell));
      const spread = () => markers.map((_, index) => bytes[index] ?? certain(bytes[0], "a value"));
      const options =
        use === "each" ? bytes.map((one) => [one]) : [use === "list" ? [bytes] : spread()];
      return runs.flatMap((run) => options.map((option) => [...run, ...option]));
    },
    [[]],
  );
}

/** Copies Cassandra's answers into `FOUND`, in the order in which they come. */
async function fetchAnswer(
  bindings: readonly Binding[],
  { limit }: Choice,
  { access, target, workspace }: Bench,
) {
  const columns = selectedOf(access).map(({ column }) => column);
  const cql = statementText(access, target.keyspace, columns.map(asBytes));
  const counted =
    access.question.limit && "marker" in access.question.limit
      ? [CODECS.int.encode(limit ?? 1)]
      : [];
  const codecs = columns.map(codecOf);
  await workspace.run(
    `CREATE OR REPLACE TABLE ${FOUND} (${codecs.map(({ storage }, index) => `f${index} ${storage}`).join(", ")})`,
  );
  await workspace.append(FOUND, async (appender) => {
    for (const values of runsOf(bindings)) {
      let pageState: string | undefined;
      do {
        const page = await target.cluster.query(cql, [...values, ...counted], {
          fetchSize: PAGE_ROWS,
          pageState,
        });
        for (const row of page.rows) {
          for (const [index, codec] of codecs.entries()) {
            appendCell(appender, codec.storage, decoded(codec, row[`c${index}`]) ?? null);
          }
          appender.endRow();
        }
        pageState = page.pageState ?? undefined;
      } while (pageState);
    }
  });
}

const direction = ({ descending, nullsFirst }: { descending: boolean; nullsFirst: boolean }) =>
  `${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;

/**
 * Rows that tie in the order share a `tier`. Cassandra's row at each place must be one of the tier
 * that the SQL has there, so ties may come in any order, and a limit may cut through one.
 */
async function compare(where: string, { limit }: Choice, { access, answers, workspace }: Bench) {
  const { outputs, merge, bare, question, eachValue, buckets } = access;
  const selected = selectedOf(access).map(({ column }) => column);
  const foundCell = (column: LaidColumn) => `f${selected.indexOf(column)}`;
  const cells = outputs.map((_, index) => `o${index}`).join(", ");
  const named = (cellOf: (output: Access["outputs"][number]) => string) =>
    outputs
      .map((output, index) => `${cellValue(output.column, cellOf(output))} AS o${index}`)
      .join(", ");
  const order = question.order.map((by) => `${answers.native(by.term)} ${direction(by)}`);
  const merged = merge.flatMap((by) =>
    cassandraOrder(by.column, foundCell(by.column)).map((key) => `${key} ${direction(by)}`),
  );
  const within = (place: string) => (limit === undefined ? "true" : `${place} <= ${limit}`);
  await workspace.run(`
    CREATE OR REPLACE TABLE proof_wanted AS
    SELECT ${named(({ term, column }) => answers.cell(term.value, column))},
      rank() OVER sorted AS tier, row_number() OVER sorted AS place, count(*) OVER sorted AS tier_end
    FROM ${ANSWERS} WHERE ${where} WINDOW sorted AS (${order.length > 0 ? `ORDER BY ${order.join(", ")}` : ""});
    CREATE OR REPLACE TABLE proof_given AS
    SELECT ${named(({ column }) => foundCell(column))}, row_number() OVER (ORDER BY ${[...merged, "rowid"].join(", ")}) AS place
    FROM ${FOUND} WHERE ${bare ? `${foundCell(bare)} IS NOT NULL` : "true"}
    QUALIFY ${eachValue || buckets.length > 0 ? within("place") : "true"}`);

  const faults = {
    missing: `SELECT ${cells} FROM proof_wanted WHERE ${within("tier_end")} EXCEPT ALL SELECT ${cells} FROM proof_given`,
    extra: `SELECT ${cells} FROM proof_given EXCEPT ALL SELECT ${cells} FROM proof_wanted`,
    misplaced: `SELECT ${cells}, tier FROM proof_given JOIN (SELECT place, tier FROM proof_wanted) USING (place)
      EXCEPT ALL SELECT ${cells}, tier FROM proof_wanted`,
  };
  const count = (from: string) => `(SELECT count(*) FROM ${from})`;
  const { expected, found, ...counted } = await workspace.counts("(SELECT 1)", {
    expected: count(`proof_wanted WHERE ${within("place")}`),
    found: count("proof_given"),
    missing: count(`(${faults.missing})`),
    extra: count(`(${faults.extra})`),
    misplaced: count(`(${faults.misplaced})`),
  });
  const missing = Math.max(counted.missing, expected - found + counted.extra);
  const extra = Math.max(counted.extra, found - expected);
  const result = {
    expected,
    found,
    missing,
    extra,
    misplaced: missing + extra === 0 ? counted.misplaced : 0,
  };

  const examples: Trial["examples"] = [];
  for (const kind of (["missing", "extra", "misplaced"] as const).filter(
    (one) => result[one] > 0,
  )) {
    for (const row of await workspace.rows(
      `FROM (${faults[kind]}) ORDER BY ALL LIMIT ${EXAMPLES}`,
    )) {
      const values = outputs.map(({ column }, index) => [
        column.name,
        clippedValue(showField(column, row[index] ?? null)),
      ]);
      examples.push({ kind, values: Object.fromEntries(values) });
    }
  }
  return { ...result, examples };
}
