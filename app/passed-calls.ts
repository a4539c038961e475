import { CONSOLE_CALLS } from "./console/calls";
import { QUERY_CALLS } from "./queries/calls";
import { SPARK_CALLS } from "./spark/calls";
import { SQL_CALLS } from "./sql/calls";

/** The window's calls that the host hands to the design worker as they are, with the open project. */
export const PASSED_CALLS = {
  ...CONSOLE_CALLS,
  ...QUERY_CALLS,
  ...SPARK_CALLS,
  ...SQL_CALLS,
} as const;
export type PassedCall = keyof typeof PASSED_CALLS;
