import { errors, types } from "cassandra-driver";
import { certain } from "../../app/failure";
import type { Access } from "../../app/queries/access";
import { type Proof, type Trial, judged } from "../../app/queries/proof";
import { statementText } from "../../app/queries/statement-text";
import { doing } from "../cassandra/cluster";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import type { Extracted } from "../extract/extract";
import type { Run } from "../run";
import { answersOf } from "./answers";
import { Match } from "./offer";
import { choicesFor } from "./parameters";
import { type Query, queryOf } from "./query";
import { refusable } from "./refusable";
import type { SavedQueries } from "./saved";
import { tryOut } from "./trial";

/** A saved query with the way in which its table answers it, or else all that can be said of it. */
export type Claim =
  { readonly query: Query; readonly access: Access; readonly checked: Checked } | Proof;

const settled = (status: Proof["status"], message: string, table?: string): Proof => ({
  status,
  message,
  table,
  trials: [],
});

/** What the project claims of each saved query. It needs no target, so a check can say what will fail. */
export async function claimsOf(
  { statements }: SavedQueries,
  sources: ReadonlyMap<string, Extracted>,
  tables: readonly Checked[],
  { job, workspace }: Run,
): Promise<Map<string, Claim>> {
  async function claimOf(name: string, table: string | undefined): Promise<Claim> {
    const statement = statements.get(name);
    const checked = tables.find(({ shaped }) => shaped.table.name === table);
    if (!statement || !checked) {
      return settled(
        "unproved",
        table ? `The project has no table "${table}".` : "No table serves it yet.",
      );
    }
    const query =
      "refusal" in statement
        ? statement
        : await refusable(() => queryOf(statement, sources, workspace, job.now));
    if ("refusal" in query) return settled("unproved", query.refusal.message, table);
    const access = await refusable(() => Match.of(checked.shaped.table, query).access());
    return "refusal" in access
      ? settled("failed", access.refusal.message, table)
      : { query, access, checked };
  }

  const claims = new Map<string, Claim>();
  for (const [name, { table }] of Object.entries(job.project.queries ?? {}))
    claims.set(name, await claimOf(name, table));
  return claims;
}

export function warnOfClaims(claims: ReadonlyMap<string, Claim>, run: Run): void {
  for (const [name, claim] of claims) {
    if (!("status" in claim)) continue;
    run.notice(
      `The query "${name}" ${claim.status === "failed" ? "will fail its proof" : "cannot be proved"}. ${claim.message}`,
    );
  }
}

/** Runs a query with real parameters, as SQL on the extracted sources and as CQL on Cassandra. */
export async function prove(
  name: string,
  claim: Claim,
  target: Target,
  { workspace }: Run,
): Promise<Proof> {
  if ("status" in claim) return claim;
  const { query, access, checked } = claim;
  const { table } = checked.shaped;
  const about = { table: table.name, cql: statementText(access, target.keyspace) };
  if (!target.has(table))
    return { ...settled("failed", `${target.keyspace}.${table.name} does not exist.`), ...about };

  const answers = await refusable(() => answersOf(query, access, table));
  if ("refusal" in answers) return { ...settled("unproved", answers.refusal.message), ...about };
  const trials: Trial[] = [];
  const bench = { access, answers, target, workspace };
  for (const choice of await choicesFor(access, answers, workspace)) {
    const trial = await doing("target", `Proving the query "${name}"`, () =>
      tryOut(choice, bench).catch(refusalIn),
    );
    if (typeof trial === "string")
      return { ...settled("failed", `Cassandra refuses the CQL: ${trial}`), ...about };
    trials.push(trial);
  }
  return {
    ...judged(trials, access.question.order.length > 0, excuseOf(checked)),
    ...about,
    trials,
  };
}

/** What the project has accepted, by which Cassandra is meant to differ from the sources. */
function excuseOf({ shaped, report }: Checked): string | undefined {
  const loss = report.findings.find(({ code }) =>
    /^(bad-value|too-large|lost-precision)$/.test(code),
  );
  if (!report.verified) return undefined;
  if (loss) return `the table accepts ${loss.code}`;
  if (certain(report.verify, "a verification").extra > 0)
    return "the table holds rows that the sources do not";
  return shaped.table.ttl && report.ledger.expired > 0
    ? "rows of the table have expired"
    : undefined;
}

/** A statement that Cassandra calls invalid fails its proof. Any other fault ends the run. */
function refusalIn(error: unknown): string {
  if (error instanceof errors.ResponseError && error.code === types.responseErrorCodes.invalid)
    return error.message;
  throw error;
}
