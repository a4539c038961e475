import { DEEPEST_NESTING, TOO_DEEP } from "../limits";
import { damagedParquet } from "./footer";
import { ELEMENT, LOGICAL, type ParquetType, ownType, plain } from "./own-types";
import { type Struct, binary, changed, numberAt, structAt, textAt } from "./thrift";

export interface Schema {
  /** For DuckDB, whose top columns are `c0`, `c1` and so on, since it ignores the case of names. */
  readonly elements: readonly Struct[];
  readonly columns: readonly {
    readonly name: string;
    /** For each leaf in order, its type where that is not left to DuckDB. */
    readonly leaves: readonly (ParquetType | undefined)[];
    readonly variant: boolean;
  }[];
}

/** Takes the elements of a schema, each followed by its children. */
export function readSchema(written: readonly Struct[]): Schema {
  const elements = [...written];
  let next = 1;
  const childrenOf = (element: Struct | undefined) => numberAt(element, ELEMENT.children) ?? 0;
  const isVariant = (element: Struct) =>
    structAt(element, ELEMENT.logical)?.has(LOGICAL.variant) ?? false;

  function walk(depth: number, leaves: (ParquetType | undefined)[]): Struct {
    const at = next++;
    const element = elements[at];
    if (!element) throw damagedParquet("its schema is cut short");
    if (depth > DEEPEST_NESTING * 2) throw damagedParquet(TOO_DEEP);
    if (childrenOf(element) > 0) {
      const fields = new Map<number, Struct>();
      while (fields.size < childrenOf(element)) fields.set(next, walk(depth + 1, leaves));
      for (const [place, field] of disguised(fields)) elements[place] = field;
      return element;
    }
    const own = ownType(element);
    leaves.push(own);
    return (elements[at] = own ? plain(element) : element);
  }

  const columns: Schema["columns"][number][] = [];
  while (columns.length < childrenOf(elements[0])) {
    const [at, leaves]: [number, (ParquetType | undefined)[]] = [next, []];
    const element = walk(0, leaves);
    elements[at] = changed(element, { [ELEMENT.name]: binary(`c${columns.length}`) });
    const variant = written.slice(at, next).some(isVariant);
    columns.push({ name: textAt(element, ELEMENT.name), leaves, variant });
  }
  refuseRepeats(columns.map(({ name }) => name));
  return { elements, columns };
}

function refuseRepeats(names: readonly string[]): void {
  if (new Set(names).size < names.length) throw damagedParquet("its schema names a column twice");
}

const DISGUISE = "widerow_hex_";

/** Spells in hex the names of a struct's fields that DuckDB would change, or its binding lose. */
function* disguised(fields: ReadonlyMap<number, Struct>): Generator<[number, Struct]> {
  const names = Array.from(fields.values(), (field) => textAt(field, ELEMENT.name));
  refuseRepeats(names);
  const taken = new Set(["__proto__"]);
  for (const [place, field] of fields) {
    const name = textAt(field, ELEMENT.name);
    if (taken.has(name.toLowerCase()) || name.startsWith(DISGUISE)) {
      const hex = DISGUISE + Buffer.from(name).toString("hex");
      yield [place, changed(field, { [ELEMENT.name]: binary(hex) })];
    }
    taken.add(name.toLowerCase());
  }
}

/** The file's name for what DuckDB calls a field of a struct. */
export function fieldName(decoded: string): string {
  if (!decoded.startsWith(DISGUISE)) return decoded;
  return Buffer.from(decoded.slice(DISGUISE.length), "hex").toString();
}
