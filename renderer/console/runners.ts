import type { Tab } from "../../app/console/kept";
import { certain } from "../../app/failure";
import { cqlRunner } from "./cql-runner";
import type { Runner } from "./runner";

export const RUNNERS: Readonly<Partial<Record<Tab["kind"], Runner>>> = { cql: cqlRunner };

export const runnerOf = ({ kind }: Pick<Tab, "kind">) =>
  certain(RUNNERS[kind], `a runner of ${kind}`);
