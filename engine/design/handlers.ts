import type {
  DesignCall,
  DesignContext,
  DesignInput,
  DesignOutput,
} from "../../app/design-contract";
import type { Desk } from "./desk";
import type { Samples } from "./samples";

export interface DesignParts {
  readonly desk: Desk;
  readonly samples: Samples;
}

export type HandlersOf<Names extends DesignCall> = {
  [Name in Names]: (
    input: DesignInput<Name>,
    context: DesignContext,
    signal: AbortSignal,
  ) => Promise<DesignOutput<Name>>;
};
