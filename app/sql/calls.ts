/** The calls of SQL over the sources, which the host passes on to the design worker. */
export const SQL_CALLS = {} as const;
