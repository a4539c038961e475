/** The calls of the Queries screen, which the host passes on to the design worker. */
export const QUERY_CALLS = {} as const;
