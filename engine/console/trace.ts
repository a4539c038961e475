import { type Client, types } from "cassandra-driver";
import type { Trace } from "../../app/console/results";
import { Failure, messageOf } from "../../app/failure";

/** Each node counts from its own first step, which its clock places on the coordinator's count. */
export async function traceOf(client: Client, id: string): Promise<Trace> {
  const { coordinator, duration, startedAt, events } = await client.metadata
    .getTrace(types.Uuid.fromString(id), types.consistencies.one)
    .catch((error: unknown) => {
      throw new Failure("target", `The trace cannot be read: ${messageOf(error)}`);
    });
  const nodes = new Map<string, { origin: number; last: number }>();
  const steps = events
    .sort((a, b) => a.elapsed - b.elapsed)
    .map(({ id: stamp, activity, source, elapsed, thread }) => {
      const node = String(source);
      const late = (Number((stamp as types.TimeUuid).getDate()) - Number(startedAt)) * 1000;
      const origin = node === String(coordinator) ? 0 : Math.max(0, late - elapsed);
      const clock = nodes.get(node) ?? { origin, last: origin };
      const [from, to] = [clock.last, clock.origin + Math.max(0, elapsed)];
      nodes.set(node, { origin: clock.origin, last: to });
      return { activity, node, thread: String(thread), from, to };
    });
  return {
    coordinator: String(coordinator),
    micros: duration,
    steps: steps.sort((a, b) => a.to - b.to),
  };
}
