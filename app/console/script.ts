import type { Catalog, KnownTable } from "./catalog";
import { type Parsed, parse } from "./parse";
import type { TableName } from "./reader";
import { type Statement, statementsOf } from "./statements";
import { spells } from "./tokens";

/** What a tab knows besides its text. */
export interface Surroundings {
  readonly catalog: Catalog;
  readonly keyspace?: string;
}

class ReadStatement {
  readonly start: number;
  readonly end: number;
  readonly tokens: Statement["tokens"];
  readonly closed: boolean;
  private known: Parsed | undefined;

  constructor(
    statement: Statement,
    /** The tab's, or that of the last USE before it. */
    readonly keyspace: string | undefined,
  ) {
    ({ start: this.start, end: this.end, tokens: this.tokens, closed: this.closed } = statement);
  }

  get parsed(): Parsed {
    return (this.known ??= parse(this.tokens));
  }
}

/** A statement is parsed only once somebody asks, since a script may have thousands. */
export function readScript(text: string, keyspace?: string): ReadStatement[] {
  let current = keyspace;
  return statementsOf(text).map((statement) => {
    const read = new ReadStatement(statement, current);
    if (spells(statement.tokens[0], "use")) current = read.parsed.use ?? current;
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
