import { type Access, type Begin, batch, select, write } from "./data-statements";
import type { Marker } from "./editing";
import type { Settings } from "./kept";
import { CONSISTENCIES, CQLSH_COMMANDS, SERIAL_CONSISTENCIES, SETTING_COMMANDS } from "./keywords";
import { Reader, STUCK, TOO_DEEP, type Wanted, complaintOf } from "./reader";
import { type TableDefinition, alter, create, drop } from "./schema-statements";
import { type Token, spells } from "./tokens";

/** All that could be read of one statement, also where it is wrong or not complete. */
export interface Parsed {
  readonly accesses: Access[];
  /** The keyspace of a USE. */
  use?: string;
  /** A command that the console answers itself. It changes these settings, or only asks for one. */
  command?: {
    readonly about: "consistency" | "serial" | "tracing";
    readonly change: Partial<Settings>;
  };
  /** It is no CQL but a command of cqlsh, whether or not the console has it. */
  readonly isCommand: boolean;
  describes?: boolean;
  definition?: TableDefinition;
  error?: Marker;
  /** Whether the only fault is that it stops too soon. */
  unfinished?: boolean;
  /** What could follow its last token. */
  next: readonly Wanted[];
}

function level<Level extends string>(reader: Reader, levels: readonly Level[]) {
  return levels.find((name) => reader.takes(name.toLowerCase()));
}

function command(reader: Reader): Parsed["command"] {
  if (reader.takes("consistency")) {
    const consistency = level(reader, CONSISTENCIES);
    return { about: "consistency", change: consistency ? { consistency } : {} };
  }
  if (reader.takes("serial consistency")) {
    const serial = level(reader, SERIAL_CONSISTENCIES);
    return { about: "serial", change: serial ? { serial } : {} };
  }
  if (!reader.takes("tracing")) return undefined;
  const state = level(reader, ["on", "off"]);
  return { about: "tracing", change: state ? { tracing: state === "on" } : {} };
}

const DESCRIBED = ["keyspaces", "tables", "types", "functions", "aggregates", "cluster", "schema"];

function describe(reader: Reader, access: Access): void {
  if (reader.takes("keyspace")) reader.want({ naming: "keyspace" });
  else if (reader.takes("type")) reader.want({ naming: "type" });
  else if (reader.takes("table") || !DESCRIBED.some((word) => reader.takes(word))) {
    reader.attempt(() => Boolean((access.table = reader.qualified("table"))));
  }
  reader.rest();
}

function statement(reader: Reader, parsed: Parsed): void {
  const begin: Begin = (verb) => {
    const access = { verb, columns: [], relations: [] };
    parsed.accesses.push(access);
    return access;
  };
  if (reader.takes("select")) select(reader, begin("select"));
  else if (write(reader, begin)) return;
  else if (reader.takes("create")) parsed.definition = create(reader, begin("other"));
  else if (reader.takes("alter")) alter(reader, begin("other"));
  else if (reader.takes("drop")) drop(reader, begin("other"));
  else if (reader.takes("use")) parsed.use = reader.name("keyspace").name;
  else if (reader.takes("begin")) batch(reader, begin);
  else if (reader.takes("describe") || reader.skips("desc")) {
    parsed.describes = true;
    describe(reader, begin("other"));
  } else if (reader.takes("truncate")) {
    if (!reader.takes("table")) reader.skips("columnfamily");
    begin("other").table = reader.qualified("table");
    if (reader.skips("using")) reader.rest();
  } else if (
    ["grant", "revoke", "list"].some((word) => reader.takes(word)) ||
    ["add", "comment", "security"].some((word) => reader.skips(word))
  ) {
    reader.rest();
  } else {
    parsed.command = command(reader) ?? reader.stuck();
  }
}

const UNCLOSED = {
  string: "This text is not closed. A quote inside it is written twice.",
  quoted: "This name's double quote is not closed.",
  comment: "This comment is not closed.",
};

/** A fault that shows without the grammar. */
function plainFault(token: Token, index: number): string | undefined {
  const { kind, value } = token;
  if (token.unclosed) return UNCLOSED[kind as keyof typeof UNCLOSED];
  if (index === 0 && kind === "word" && CQLSH_COMMANDS.includes(value)) {
    return `${value.toUpperCase()} is a command of cqlsh, which the console does not have.`;
  }
  if (kind !== "stray") return undefined;
  const code = (value.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  const hint = /[‘’“”`]/.test(value) ? ` Text goes in ', and a name in ".` : "";
  return `The character ${value} (U+${code}) cannot stand outside quotes.${hint}`;
}

export function parse(tokens: readonly Token[]): Parsed {
  const isCommand = [...SETTING_COMMANDS, ...CQLSH_COMMANDS].some((word) =>
    spells(tokens[0], word),
  );
  const parsed: Parsed = { accesses: [], next: [], isCommand };
  const reader = new Reader(tokens);
  const mark = ({ start, end }: Token, message: string) =>
    (parsed.error = { start, end, severity: "error", message });
  try {
    statement(reader, parsed);
    if (reader.peek()) {
      reader.want({ text: ";" });
      reader.stuck();
    }
  } catch (error) {
    if (error !== STUCK && error !== TOO_DEEP) throw error;
    const token = tokens[reader.furthest] ?? tokens.at(-1);
    if (error === STUCK && token) mark(token, complaintOf(reader));
    parsed.unfinished = error === STUCK && reader.furthest === tokens.length;
  }
  if (reader.furthest === tokens.length) parsed.next = reader.wanted;
  for (const [index, token] of tokens.entries()) {
    if (parsed.error && token.start > parsed.error.start) break;
    const fault = plainFault(token, index);
    if (!fault) continue;
    mark(token, fault);
    parsed.unfinished = false;
  }
  return parsed;
}
