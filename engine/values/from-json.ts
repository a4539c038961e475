import { type Node, type ParseError, parseTree } from "jsonc-parser";
import { type RecordStructure, type Structure, isMultiCell } from "../../app/cql/structure";
import { typeText } from "../../app/cql/type-text";
import type { CqlType } from "../../app/cql/types";
import { named } from "../../app/names";
import { clipped, plural } from "../../app/words";
import { type Bytes, type Holder, join } from "./members";
import { rankOf } from "./rank";

/** What became of the text of one plain value. */
export interface Leaf {
  /** Null for blank text, and absent for text that does not fit. */
  readonly bytes?: Bytes;
  /** Why it does not fit, or else why digits were cut. */
  readonly remark?: string;
}

/** Each of `fault` and `loss` starts with the path to the value that it is about. */
export interface Converted {
  readonly bytes: Bytes;
  readonly fault?: string;
  readonly loss?: string;
}

/** Gives nothing for a text that it puts off. The walk then only goes on to show it the others. */
type ReadLeaf = (type: CqlType, text: string) => Leaf | undefined;

class Misfit extends Error {}

const NO_BYTES = Buffer.alloc(0);

/** Turns JSON into the bytes of a type that holds others. `readLeaf` reads its plain values. */
export function fromJson(structure: Structure, json: string, readLeaf: ReadLeaf): Converted {
  return new Walk(readLeaf).convert(structure, json);
}

/** A part of some JSON, which keeps its text since a parsed number would lose digits. */
interface Value {
  readonly node: Node;
  readonly json: string;
}

function written({ node, json }: Value): string {
  return json.slice(node.offset, node.offset + node.length);
}

function childrenOf({ node, json }: Value): Value[] {
  return (node.children ?? []).map((child) => ({ node: child, json }));
}

/** Cassandra cannot tell an empty value from none, unless it is frozen. */
function isNothing(structure: Structure, parts: readonly Bytes[]): boolean {
  return isMultiCell(structure) && parts.every((part) => part === null);
}

class Walk {
  private readonly path: (string | number | Value)[] = [];
  private loss: string | undefined;
  private builds = true;

  constructor(private readonly readLeaf: ReadLeaf) {}

  convert(structure: Structure, json: string): Converted {
    try {
      const bytes = this.value(structure, this.parsed(json), true);
      return { bytes, loss: this.loss };
    } catch (error) {
      if (error instanceof Misfit) return { bytes: null, fault: error.message };
      // The parser is recursive, and this is how it runs out of stack.
      if (error instanceof RangeError) return { bytes: null, fault: ": the JSON nests too deep" };
      throw error;
    }
  }

  private about(text: string, remark: string): string {
    const steps = this.path.map((step) => {
      if (typeof step === "string") return `.${step}`;
      return `[${typeof step === "number" ? step : clipped(written(step), 40)}]`;
    });
    return `${steps.join("")}: ${clipped(text, 100)} ${remark}`;
  }

  private refuse(value: Value, remark: string): never {
    throw new Misfit(this.about(written(value), remark));
  }

  private at<T>(step: string | number | Value, work: () => T): T {
    this.path.push(step);
    const result = work();
    this.path.pop();
    return result;
  }

  private parsed(json: string): Value {
    const errors: ParseError[] = [];
    const node = parseTree(json, errors, { disallowComments: true });
    if (!node || errors.length > 0) throw new Misfit(this.about(`"${json}"`, "is not JSON"));
    return { node, json };
  }

  private value(structure: Structure, value: Value, outermost = false): Bytes {
    if (value.node.type === "null") return null;
    if (structure.kind === "scalar") return this.leaf(structure.type, value);
    const form = structure.kind === "record" || structure.kind === "map" ? "object" : "array";
    if (value.node.type !== form) {
      this.refuse(value, `is not the ${form} that ${typeText(structure)} takes`);
    }
    const parts = this.members(structure, value);
    if (!this.builds) return NO_BYTES;
    return outermost && isNothing(structure, parts) ? null : join(structure, parts);
  }

  private leaf(type: CqlType, value: Value): Bytes {
    const text = value.node.type === "string" ? String(value.node.value) : written(value);
    if (/\p{Surrogate}/u.test(text)) this.refuse(value, "holds half of a character");
    const leaf = this.readLeaf(type, text);
    this.builds &&= leaf !== undefined;
    const { bytes, remark } = leaf ?? { bytes: NO_BYTES };
    if (bytes === undefined) return this.refuse(value, String(remark));
    if (remark) this.loss ??= this.about(written(value), remark);
    return bytes;
  }

  private members(holder: Holder, value: Value): Bytes[] {
    const children = childrenOf(value);
    const present = (structure: Structure, member: Value, shown = member) =>
      this.value(structure, member) ??
      this.refuse(shown, `is no value, and a ${holder.kind} cannot hold a null`);
    const requireSize = (size: number) => {
      if (children.length === size) return;
      this.refuse(value, `has ${plural(children.length, "element")}, and not ${size}`);
    };

    switch (holder.kind) {
      case "record":
        return this.fields(holder, children);
      case "tuple":
        requireSize(holder.elements.length);
        return holder.elements.map((element, i) =>
          this.at(i, () => this.value(element, children[i] as Value)),
        );
      case "map": {
        const entries = children.map((child) => {
          const [name, member] = childrenOf(child) as [Value, Value];
          return this.at(name, () => {
            const key = holder.key.kind === "scalar" ? name : this.parsed(String(name.node.value));
            const parts = [present(holder.key, key, name), present(holder.value, member)];
            return { value: name, parts };
          });
        });
        return this.sorted(holder.key, entries, "key");
      }
      default: {
        if (holder.kind === "vector") requireSize(holder.size);
        const parts = children.map((child, i) => this.at(i, () => present(holder.element, child)));
        if (holder.kind !== "set") return parts;
        const entries = parts.map((part, i) => ({ value: children[i] as Value, parts: [part] }));
        return this.sorted(holder.element, entries, "element");
      }
    }
  }

  /** Names match as a column's do: exactly, or else in any letter case. */
  private fields({ name: type, fields }: RecordStructure, children: readonly Value[]): Bytes[] {
    const parts = new Map<object, Bytes>();
    for (const child of children) {
      const [name, member] = childrenOf(child) as [Value, Value];
      const [field, other] = named(fields, String(name.node.value), (one) => one.name);
      if (!field || other) return this.refuse(name, `is not a field of ${type}`);
      if (parts.has(field)) this.refuse(name, "is given twice");
      parts.set(
        field,
        this.at(field.name, () => this.value(field.structure, member)),
      );
    }
    return fields.map((field) => parts.get(field) ?? null);
  }

  /** Puts entries in Cassandra's order of their first parts. It would keep only one of two equals. */
  private sorted(
    structure: Structure,
    entries: readonly { value: Value; parts: Buffer[] }[],
    what: string,
  ): Buffer[] {
    if (!this.builds) return [];
    const ranked = entries
      .map((entry) => ({ ...entry, rank: rankOf(structure, entry.parts[0] as Buffer) }))
      .sort((a, b) => (a.rank < b.rank ? -1 : Number(a.rank > b.rank)));
    const twin = ranked.find(({ rank }, index) => rank === ranked[index - 1]?.rank);
    if (twin) this.refuse(twin.value, `repeats another ${what}, and one of them would vanish`);
    return ranked.flatMap(({ parts }) => parts);
  }
}
