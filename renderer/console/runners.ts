import type { Tab } from "../../app/console/kept";
import { sqlRunner } from "../sql/sql-runner";
import { cqlRunner } from "./cql-runner";
import type { Runner } from "./runner";

export const RUNNERS: Readonly<Record<Tab["kind"], Runner>> = { cql: cqlRunner, sql: sqlRunner };

export const runnerOf = ({ kind }: Pick<Tab, "kind">) => RUNNERS[kind];
