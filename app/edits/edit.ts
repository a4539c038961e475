import type { Place } from "../model/place";
import type { SavedQuery } from "../project/query-schema";
import type {
  Column,
  Connection,
  DeclaredType,
  Join,
  Nest,
  Project,
  Source,
  Table,
} from "../project/schema";

export type KeyPart = "partition" | "clustering";
export type TableSettings = Partial<
  Omit<Table, "columns" | "joins" | "partitionKey" | "clustering">
>;
export type NestSettings = Partial<Omit<Nest, "fields" | "joins">>;

/** Every change that the studio can make to a project. One gesture is one list of these. */
export type Edit =
  | { kind: "setProject"; name: string; target: Project["target"] }
  | { kind: "putConnection"; name: string; connection: Connection; was?: string }
  | { kind: "removeConnection"; name: string }
  | { kind: "putSource"; name: string; source: Source }
  | { kind: "renameSource"; name: string; to: string }
  /** Follows a new name that the source has given a column, in expressions and in its copies. */
  | { kind: "followColumn"; source: string; column: string; to: string }
  /** Follows a new type that the source has given a column, in the copies that had its old one. */
  | { kind: "followType"; source: string; column: string; was: string; to: string }
  | { kind: "removeSource"; name: string }
  | { kind: "addTable"; name: string; table: Table }
  /** Adds the table, or replaces the one of that name. */
  | { kind: "putTable"; name: string; table: Table }
  | { kind: "renameTable"; name: string; to: string }
  | { kind: "removeTable"; name: string }
  | { kind: "setTable"; name: string; settings: TableSettings }
  | { kind: "setNest"; place: Place; settings: NestSettings }
  | { kind: "addColumn"; place: Place; column: Column }
  | { kind: "putColumn"; place: Place; name: string; column: Column }
  | { kind: "moveColumn"; place: Place; name: string; by: number }
  | { kind: "removeColumn"; place: Place; name: string }
  /** Without `before`, at the end of that part. */
  | {
      kind: "putInKey";
      table: string;
      column: string;
      part: KeyPart;
      order?: "asc" | "desc";
      before?: string;
    }
  | { kind: "takeFromKey"; table: string; column: string }
  /** Without `index`, a further join. */
  | { kind: "putJoin"; place: Place; join: Join; index?: number }
  /** Takes the columns that use it along. */
  | { kind: "removeJoin"; place: Place; index: number }
  | { kind: "putType"; name: string; type: DeclaredType; was?: string }
  | { kind: "removeType"; name: string }
  | { kind: "putQuery"; name: string; query: SavedQuery }
  | { kind: "renameQuery"; name: string; to: string }
  | { kind: "removeQuery"; name: string };

export type EditOf<Kind extends Edit["kind"]> = Extract<Edit, { kind: Kind }>;
