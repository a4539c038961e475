import type { Access } from "../../run";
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
async function currentScn(session: Session): Promise<string | undefined> {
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
async function flashbackRefusal(session: Session, from: string): Promise<string | undefined> {
  try {
    await session.query(`SELECT 1 FROM ${from} FETCH FIRST 1 ROWS ONLY`);
    return undefined;
  } catch (error) {
    return refusal(error);
  }
}

/** Oracle no longer has the rows, or the table's definition, of that moment. */
const OUTLIVED = /^ORA-0(1555|1466|818[01])/;
/** Stands for the SCN of a database whose snapshot has expired. */
const EXPIRED = "";

/** The moment as of which a run reads a database. Two connections to one address share it. */
export class Snapshot {
  private constructor(
    private readonly name: string,
    private readonly address: string,
    private readonly scns: Map<string, string>,
    private readonly run: Access,
    /** Taken before the run was resumed, so it may have expired. */
    private inherited: boolean,
  ) {}

  /** Gives nothing if the account cannot read the SCN. */
  static async of(name: string, address: string, session: Session, run: Access) {
    const scns = run.snapshots ?? new Map<string, string>();
    const inherited = run.resumed === true && scns.has(address);
    const snapshot = new Snapshot(name, address, scns, run, inherited);
    if (!snapshot.scn) await snapshot.renew(session);
    return snapshot.scn ? snapshot : undefined;
  }

  get scn(): string | undefined {
    return this.scns.get(this.address) || undefined;
  }

  /** Why some rows cannot be read as of this moment, or nothing if they can. */
  async refusalOf(session: Session, from: (asOf: string) => string): Promise<string | undefined> {
    const probe = () => flashbackRefusal(session, from(` AS OF SCN ${this.scn}`));
    if (!this.inherited) return probe();
    const refusal = await probe().catch((error: unknown) => {
      if (!OUTLIVED.test(oracleCause(error))) throw error;
      return oracleCause(error);
    });
    if (!OUTLIVED.test(refusal ?? "")) return refusal;
    await this.renew(session);
    return probe();
  }

  /** Sees to it that a resume does not try a snapshot again that has expired in mid-read. */
  heed(error: unknown): void {
    if (OUTLIVED.test(oracleCause(error))) this.scns.set(this.address, EXPIRED);
  }

  private async renew(session: Session): Promise<void> {
    if (this.inherited) {
      this.run.notice(
        `${this.name}: the snapshot of the interrupted run has expired. A new one is taken, so its tables may not all be of one moment.`,
      );
    }
    this.inherited = false;
    const scn = await currentScn(session);
    if (scn) this.scns.set(this.address, scn);
  }
}
