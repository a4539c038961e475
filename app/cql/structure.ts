import type { CqlType } from "./types";

/** The form of a value: a plain one, or one that holds others. */
export type Structure =
  | { readonly kind: "scalar"; readonly type: CqlType }
  | { readonly kind: "list" | "set"; readonly element: Structure }
  | { readonly kind: "map"; readonly key: Structure; readonly value: Structure }
  | { readonly kind: "tuple"; readonly elements: readonly Structure[] }
  | { readonly kind: "vector"; readonly element: Structure; readonly size: number }
  | {
      readonly kind: "record";
      readonly name?: string;
      readonly fields: readonly { readonly name: string; readonly structure: Structure }[];
    };
