import { DEPARTURES, type Ledger } from "../../app/ledger";
import { LEDGER_TONES } from "../../app/verdict";
import { figure } from "../../app/words";

const TONES = { ...LEDGER_TONES, read: "in" };

/** The ledger as two bars of one length: the rows that came in, and where each went. */
export function LedgerFlow({ ledger }: { ledger: Ledger }) {
  const sides = { In: ["read", "multiplied"], Out: ["stored", ...DEPARTURES] } as const;
  return (
    <div className="ledger-flow">
      {Object.entries(sides).map(([side, all]) => {
        const terms = all.filter((term, index) => index === 0 || ledger[term] > 0);
        return (
          <div key={side}>
            <span className="caption">{side}</span>
            <div className="bar">
              {terms
                .filter((term) => ledger[term] > 0)
                .map((term) => (
                  <i key={term} className={TONES[term]} style={{ flexGrow: ledger[term] }} />
                ))}
            </div>
            <p>
              {terms.map((term) => (
                <span key={term} className={TONES[term]}>
                  <strong>{figure(ledger[term])}</strong> {term}{" "}
                </span>
              ))}
            </p>
          </div>
        );
      })}
    </div>
  );
}
