import { Failure, messageOf } from "../../../app/failure";

export const CLIENT_VARIABLE = "WIDEROW_ORACLE_CLIENT";

const HINTS: readonly (readonly [RegExp, string])[] = [
  [
    /^ORA-01555/,
    "Oracle no longer has the rows as they were when the read began, so nothing read is used. " +
      'Raise UNDO_RETENTION, run when fewer write, or shorten the read with "parallel".',
  ],
  [/^ORA-01466/, "The table was altered after the run began. Run again."],
  [/^ORA-00918/, "Give each column of the query a name of its own, with AS."],
  [/^ORA-02391/, 'The account may not have so many sessions. Lower the source\'s "parallel".'],
  [
    /^NJS-(100|116|138|533)/,
    `This database needs Thick mode: set ${CLIENT_VARIABLE} to the folder of an Oracle Client.`,
  ],
  [
    /^NJS-5(16|17|20)/,
    'Give host:port/service, or an alias with the folder of its tnsnames.ora in "configDir".',
  ],
  [/^NJS-518/, "If that name is a SID, write host:port:SID."],
  [/^NJS-519/, "If that name is a service, write host:port/service."],
  [/^NJS-50[678]/, "Check that the \"wallet\" is this database's, and the host's name is its own."],
];

/** The driver's message without its link to the error's help page. */
export function oracleCause(error: unknown): string {
  return messageOf(error).split("\n")[0] ?? "";
}

export function oracleHint(error: unknown): string | undefined {
  return HINTS.find(([sign]) => sign.test(messageOf(error)))?.[1];
}

export async function explained<T>(doing: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure("source", `${doing} failed: ${oracleCause(error)}`, {
      hint: oracleHint(error),
    });
  }
}
