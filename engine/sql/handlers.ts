import type { SQL_CALLS } from "../../app/sql/calls";
import type { DesignParts, HandlersOf } from "../design/handlers";
import { explain } from "./explain";

export function sqlHandlers({ desk }: DesignParts): HandlersOf<keyof typeof SQL_CALLS> {
  return {
    explain: (_, context, signal) =>
      desk.withAccess(context, signal, (access) =>
        desk.inScratch(signal, (workspace) => explain(Object.assign(access, { workspace }))),
      ),
  };
}
