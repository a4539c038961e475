import { type Session, oracleCause } from "./session";

/** Each needs a privilege of its own. The last needs none, but lags by a few seconds. */
const WAYS_TO_THE_SCN = [
  "SELECT current_scn FROM v$database",
  "SELECT dbms_flashback.get_system_change_number FROM dual",
  "SELECT timestamp_to_scn(systimestamp) FROM dual",
];

/** A lost connection is no lack of privilege, and must fail the run. */
function refusal(error: unknown): string {
  const cause = oracleCause(error);
  if (!/^ORA-/.test(cause) || /^ORA-0311[34]/.test(cause)) throw error;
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

/** Why a table cannot be read as of the SCN, or nothing if it can. */
export async function flashbackRefusal(
  session: Session,
  table: string,
  scn: string,
): Promise<string | undefined> {
  try {
    await session.query(`SELECT 1 FROM ${table} AS OF SCN ${scn} FETCH FIRST 1 ROWS ONLY`);
    return undefined;
  } catch (error) {
    return refusal(error);
  }
}
