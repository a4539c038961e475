import { Failure } from "../failure";
import { clipped } from "../words";
import { type Structure, scalar } from "./structure";
import { isCqlType } from "./types";

/** How many collections, tuples, vectors and user types may lie one inside another. */
export const DEEPEST_TYPE = 32;
/** How many types one may be made of, with those in the fields of its user types. */
const LARGEST_TYPE = 20_000;

export const NO_COUNTERS =
  "a counter can only be added to, so a write that is sent again would count twice";

/** The fields of user types, by their names. A field's type is CQL's text. */
export type UserTypes = Readonly<
  Record<string, { readonly fields: readonly { readonly name: string; readonly type: string }[] }>
>;

interface Reading {
  readonly types: UserTypes;
  /** The user types whose fields are being read. */
  readonly open: readonly string[];
  readonly budget: { left: number };
}

/**
 * Reads a type as CQL writes it, such as `map<text, frozen<address>>`. A user type that is not
 * among `types` becomes a record without fields.
 */
export function parseType(text: string, types: UserTypes = {}): Structure {
  return parse(text, 0, { types, open: [], budget: { left: LARGEST_TYPE } });
}

function parse(text: string, level: number, reading: Reading): Structure {
  const tokens = text.match(/"(?:[^"]|"")+"|\w+|\S/g) ?? [];
  let position = 0;
  const fail = (why: string): never => {
    throw new Failure("project", `"${clipped(text, 80)}" cannot be a type: ${why}`);
  };
  const lacks = (what: string) => {
    const found = tokens[position];
    return fail(`${what} is missing ${found ? `before ${found}` : "at its end"}`);
  };
  const takes = (token: string) => tokens[position] === token && ++position > 0;
  const expect = (token: string) => takes(token) || lacks(token);

  function type(depth: number): Structure {
    if (depth > DEEPEST_TYPE) fail(`types nest ${DEEPEST_TYPE} levels deep at most`);
    if (--reading.budget.left < 0) fail("it is made of too many types");
    const token = tokens[position] ?? "";
    if (!/^(?:[a-z]|".)/is.test(token)) lacks("a type's name");
    position++;
    if (token.startsWith('"')) return record(token.slice(1, -1).replaceAll('""', '"'), depth);
    const word = token.toLowerCase();
    if (isCqlType(word)) return scalar(word);
    if (word === "counter") fail(NO_COUNTERS);
    if (!/^(?:frozen|list|set|map|tuple|vector)$/.test(word)) return record(word, depth);
    expect("<");
    const structure = word === "frozen" ? frozen(depth) : holder(word, () => type(depth + 1));
    expect(">");
    return structure;
  }

  function frozen(depth: number): Structure {
    if (tokens[position]?.toLowerCase() === "frozen") fail("frozen stands twice");
    const structure = type(depth);
    if (structure.kind === "scalar") return fail(`${structure.type} cannot be frozen`);
    const always = structure.kind === "tuple" || structure.kind === "vector";
    return always ? structure : { ...structure, frozen: true };
  }

  function holder(kind: string, member: () => Structure): Structure {
    const element = member();
    if (kind === "list" || kind === "set") return { kind, element };
    if (kind === "tuple") {
      const elements = [element];
      while (takes(",")) elements.push(member());
      return { kind, elements };
    }
    expect(",");
    if (kind === "map") return { kind, key: element, value: member() };
    if (!/^[1-9]\d{0,6}$/.test(tokens[position] ?? "")) lacks("the vector's size");
    return { kind: "vector", element, size: Number(tokens[position++]) };
  }

  function record(name: string, depth: number): Structure {
    const { types, open } = reading;
    if (open.includes(name)) fail(`${name} would hold itself`);
    const declared = Object.hasOwn(types, name) ? types[name] : undefined;
    const within = { ...reading, open: [...open, name] };
    const fields = (declared?.fields ?? []).map((field) => ({
      name: field.name,
      structure: parse(field.type, depth + 1, within),
    }));
    return { kind: "record", name, fields };
  }

  const structure = type(level);
  return position < tokens.length ? fail(`${tokens[position]} is out of place`) : structure;
}
