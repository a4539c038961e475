import { useState } from "react";
import { Dialog } from "../parts/dialog";
import { Waiting } from "../parts/empty";
import { ExampleRow } from "../parts/findings";
import { ProblemBanner } from "../parts/problem-banner";
import { useAnswer } from "../parts/use-answer";

export function RejectsDialog({ run, table }: { run: string; table: string }) {
  const [offsets, setOffsets] = useState([0]);
  const offset = offsets.at(-1) ?? 0;
  const { value, problem } = useAnswer("rejects", { id: run, table, offset });
  const pages = (
    <>
      <button
        type="button"
        className="button"
        disabled={offset === 0}
        onClick={() => setOffsets(offsets.slice(0, -1))}
      >
        Previous
      </button>
      <button
        type="button"
        className="button apart"
        disabled={!value?.more}
        onClick={() => setOffsets([...offsets, offset + (value?.rows.length ?? 0)])}
      >
        Next
      </button>
    </>
  );
  return (
    <Dialog
      wide
      title={`Rows left behind by ${table}`}
      about="Every rejected, unmatched and overwritten row, with its reason."
      beside={(offset > 0 || value?.more) && pages}
    >
      {problem && <ProblemBanner problem={problem} />}
      {!value && !problem && <Waiting>Reading…</Waiting>}
      <ul className="examples warn">
        {value?.rows.map((row, index) => (
          <ExampleRow key={index} example={row} />
        ))}
      </ul>
    </Dialog>
  );
}
