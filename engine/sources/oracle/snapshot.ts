import { oracleCause } from "./errors";
import type { Session } from "./session";

/** Each needs a privilege of its own. The last needs none, but lags by a few seconds. */
const WAYS_TO_THE_SCN = [
  "SELECT current_scn FROM v$database",
  "SELECT dbms_flashback.get_system_change_number FROM dual",
  "SELECT timestamp_to_scn(systimestamp) FROM dual",
];

/** A lost connection or an expired snapshot is no lack of privilege, and must fail the run. */
function refusal(error: unknown): string {
  const cause = oracleCause(error);
  if (!/^ORA-/.test(cause) || /^ORA-0(311[34]|1555)/.test(cause)) throw error;
  return cause;
}

/** The database's present system change number, if the account may read it. */
export async function currentScn(session: Session): Promise<string | undefined> {
  for (const sql of WAYS_TO_THE_SCN) {
    try {
      const scn = (await session.query(sql))[0]?.[0];
      if (scn && /^\d+$/.test(scn)) return scn;
    } catch (error) {
      refusal(error);
    }
  }
  return undefined;
}

/** Why rows cannot be read as of the SCN that `from` names, or nothing if they can. */
export async function flashbackRefusal(
  session: Session,
  from: string,
): Promise<string | undefined> {
  try {
    await session.query(`SELECT 1 FROM ${from} FETCH FIRST 1 ROWS ONLY`);
    return undefined;
  } catch (error) {
    return refusal(error);
  }
}
