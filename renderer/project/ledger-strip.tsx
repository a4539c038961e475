import { DEPARTURES } from "../../app/ledger";
import type { TableReport } from "../../app/report";
import { byteSize, figure, plural } from "../../app/words";

/** The ledger as a sum, from what was read to what is stored. */
export function LedgerStrip({ table: { ledger, partitions } }: { table: TableReport }) {
  const terms = [
    { term: "read", sign: "", tone: "" },
    ...(ledger.multiplied > 0 ? [{ term: "multiplied", sign: "+", tone: "" } as const] : []),
    ...DEPARTURES.filter((term) => ledger[term] > 0).map((term) => ({
      term,
      sign: "−",
      tone: term === "filtered" || term === "grouped" ? "" : "warn",
    })),
    { term: "stored", sign: "=", tone: "" },
  ] as const;
  return (
    <p className="ledger">
      {terms.map(({ term, sign, tone }) => (
        <span key={term} className={tone}>
          {sign} <strong>{figure(ledger[term])}</strong> {term}{" "}
        </span>
      ))}
      <span className="muted partitions">
        {plural(partitions.count, "partition")}, of at most {plural(partitions.maxRows, "row")} and{" "}
        {byteSize(partitions.maxBytes)}
      </span>
    </p>
  );
}
