/** The calls of the CQL console, which the host passes on to the design worker. */
export const CONSOLE_CALLS = {} as const;
