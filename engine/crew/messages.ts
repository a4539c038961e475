import type { Problem } from "../../app/failure";
import type { Access } from "../run";
import type { Hand } from "./hand";

/** What the engine and a thread of its crew say to each other. Both ends are of one build. */

export interface Briefing {
  readonly job: Access["job"];
  /** Where the target is, if it is the local Cassandra. */
  readonly address: string;
  /** All nodes of the target, for when those that the project names have gone down. */
  readonly peers: readonly string[];
}

export type ToHand =
  | {
      readonly kind: "task";
      readonly id: number;
      readonly name: keyof Hand;
      readonly task: unknown;
    }
  | { readonly kind: "stop" };

export type FromHand =
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly problem: Problem };
