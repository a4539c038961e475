import type { Catalog, KnownTable } from "./catalog";
import { type Parsed, parse } from "./parse";
import type { TableName } from "./reader";
import { type Statement, statementsOf } from "./statements";

/** What a tab knows besides its text. */
export interface Surroundings {
  readonly catalog: Catalog;
  readonly keyspace?: string;
}

export interface ReadStatement extends Statement {
  readonly parsed: Parsed;
  /** The tab's, or that of the last USE before it. */
  readonly keyspace?: string;
}

export function readScript(text: string, keyspace?: string): ReadStatement[] {
  let current = keyspace;
  return statementsOf(text).map((statement) => {
    const read = { ...statement, parsed: parse(statement.tokens), keyspace: current };
    current = read.parsed.use ?? current;
    return read;
  });
}

export function tableNamed(
  table: TableName | undefined,
  { catalog, keyspace }: Surroundings,
): KnownTable | undefined {
  const home = table?.keyspace?.name ?? keyspace;
  return catalog.tables.find((one) => one.name === table?.name && one.keyspace === home);
}
