import type { LaidField } from "../../app/cql/layout";
import { CODECS, type Cell, type Codec } from "./codecs";
import { showValue } from "./show";

type Typed = Pick<LaidField, "structure">;

/** A value that holds others is staged as the very bytes of Cassandra's native protocol. */
export function codecOf({ structure }: Typed): Codec {
  if (structure.kind === "scalar") return CODECS[structure.type];
  const show = (cell: Cell) => String(showValue(structure, CODECS.blob.encode(cell), "quoted"));
  return { ...CODECS.blob, show };
}

/** A cell as exact text. For one that holds others that is JSON, with numbers and times as strings. */
export function showField(field: Typed, cell: Cell | null): string | null {
  return cell === null ? null : codecOf(field).show(cell);
}
