import type { SQL_CALLS } from "../../app/sql/calls";
import type { DesignParts, HandlersOf } from "../design/handlers";

export function sqlHandlers(parts: DesignParts): HandlersOf<keyof typeof SQL_CALLS> {
  void parts;
  return {};
}
