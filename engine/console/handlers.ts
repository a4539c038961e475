import type { CONSOLE_CALLS } from "../../app/console/calls";
import { Failure } from "../../app/failure";
import type { DesignParts, HandlersOf } from "../design/handlers";
import { untilStopped } from "../network";
import { catalogOf } from "./catalog";
import { Links } from "./links";
import { runStatement } from "./statement";
import { traceOf } from "./trace";

export function consoleHandlers({ desk }: DesignParts): HandlersOf<keyof typeof CONSOLE_CALLS> {
  const links = new Links(desk);
  const stops = new Map<string, AbortController>();
  // Over HTTP a cancel may overtake its statement, so whichever comes first makes the entry.
  const stopOf = (id: string) => {
    const stop = stops.get(id) ?? new AbortController();
    stops.set(id, stop);
    return stop;
  };

  return {
    runCql(request, context, signal) {
      const stop = stopOf(request.id);
      signal.addEventListener("abort", () => stop.abort(signal.reason));
      return runStatement(links, request, context, stop.signal).finally(() =>
        stops.delete(request.id),
      );
    },
    async cancelCql({ id }) {
      stopOf(id).abort(new Failure("interrupted", "Cancelled before the statement was sent."));
      return null;
    },
    cqlCatalog: ({ connection }, context, signal) =>
      links.use(connection, context, signal, ({ client }) =>
        untilStopped(catalogOf(client), signal),
      ),
    async cqlTrace({ connection, id }, context, signal) {
      const client = await links.use(connection, context, signal, async (link) => link.client);
      return untilStopped(traceOf(client, id), signal);
    },
  };
}
