import type { QUERY_CALLS } from "../../app/queries/calls";
import type { DesignParts, HandlersOf } from "../design/handlers";
import { designQueries } from "./design";
import { DrawingBoard } from "./drawing-board";

export function queryHandlers({
  desk,
  samples,
}: DesignParts): HandlersOf<keyof typeof QUERY_CALLS> {
  return {
    designQueries: (request, context) =>
      samples.use(context, (shelf, workspace, signal) =>
        designQueries(
          request,
          new DrawingBoard(
            context,
            shelf,
            workspace,
            (work) => desk.inScratch(signal, work),
            signal,
          ),
        ),
      ).result,
  };
}
