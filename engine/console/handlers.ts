import type { CONSOLE_CALLS } from "../../app/console/calls";
import type { DesignParts, HandlersOf } from "../design/handlers";

export function consoleHandlers(parts: DesignParts): HandlersOf<keyof typeof CONSOLE_CALLS> {
  void parts;
  return {};
}
