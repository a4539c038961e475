import { failureOf } from "../app/failure";
import {
  CALLS,
  type CallName,
  type Carrier,
  type HostEvent,
  type Input,
  type Output,
  hostEventSchema,
} from "../app/host-contract";

const carrier = (window as unknown as { widerow: Carrier }).widerow;

/** The only way from the window to the host. */
export async function callHost<Name extends CallName>(
  name: Name,
  input: Input<Name>,
): Promise<Output<Name>> {
  const answer = await carrier.call(name, input);
  if (!answer.ok) throw failureOf(answer.problem);
  return CALLS[name].output.parse(answer.value) as Output<Name>;
}

export function listenToHost(listener: (event: HostEvent) => void): void {
  carrier.listen((event) => listener(hostEventSchema.parse(event)));
}
