import { Failure } from "../failure";

/** Ends a gesture that cannot be made, with the reason for the user. */
export function refuse(message: string): never {
  throw new Failure("usage", message);
}
