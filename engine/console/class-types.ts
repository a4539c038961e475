import { type Structure, scalar } from "../../app/cql/structure";
import { type CqlType, isCqlType } from "../../app/cql/types";

/** The classes that are not named after their type. */
const SCALARS: Readonly<Record<string, CqlType>> = {
  Byte: "tinyint",
  Bytes: "blob",
  InetAddress: "inet",
  Int32: "int",
  Integer: "varint",
  Long: "bigint",
  Short: "smallint",
  SimpleDate: "date",
  Date: "timestamp",
  UTF8: "text",
};

interface Term {
  readonly text: string;
  readonly within: readonly Term[];
}

const fromHex = (text = "") => Buffer.from(text, "hex").toString();

/**
 * The protocol gives the type of a vector or a duration as a Java class, such as
 * `VectorType(FloatType , 3)`. The driver's own reader fails on some of those.
 */
export function structureOfClass(name: string): Structure {
  const tokens = name.match(/[()]|[^(),\s]+/g) ?? [];
  const term = (): Term => {
    const text = tokens.shift() ?? "";
    const within: Term[] = [];
    if (tokens[0] !== "(") return { text, within };
    tokens.shift();
    while (tokens.length > 0 && String(tokens[0]) !== ")") within.push(term());
    tokens.shift();
    return { text, within };
  };
  return structureOf(term());
}

/** A type that only the server knows is shown as its bytes. */
function structureOf(term: Term | undefined): Structure {
  const [, kind = ""] =
    /org\.apache\.cassandra\.db\.marshal\.(\w+)Type$/.exec(term?.text ?? "") ?? [];
  const within = term?.within ?? [];
  const [first, second] = within;
  switch (kind) {
    case "Frozen":
    case "Reversed":
      return structureOf(first);
    case "List":
    case "Set":
      return { kind: kind === "Set" ? "set" : "list", element: structureOf(first) };
    case "Map":
      return { kind: "map", key: structureOf(first), value: structureOf(second) };
    case "Tuple":
      return { kind: "tuple", elements: within.map(structureOf) };
    case "Vector":
      return { kind: "vector", element: structureOf(first), size: Number(second?.text) };
    case "User": {
      const fields = within.slice(2).map((field) => ({
        name: fromHex(field.text.split(":")[0]),
        structure: structureOf(field),
      }));
      return { kind: "record", name: fromHex(second?.text), fields };
    }
    default: {
      const type = SCALARS[kind] ?? kind.toLowerCase();
      return scalar(isCqlType(type) ? type : "blob");
    }
  }
}
