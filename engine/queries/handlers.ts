import type { QUERY_CALLS } from "../../app/queries/calls";
import type { DesignParts, HandlersOf } from "../design/handlers";

export function queryHandlers(parts: DesignParts): HandlersOf<keyof typeof QUERY_CALLS> {
  void parts;
  return {};
}
