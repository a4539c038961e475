import { CircleX } from "lucide-react";
import type { Problem } from "../../app/failure";

/** For a problem that is shown beside its cause, where its place in the project would only confuse. */
export const unplaced = (problem: Problem): Problem => ({ ...problem, place: undefined });

export function ProblemBanner({ problem, outcome }: { problem: Problem; outcome?: string }) {
  return (
    <div className="banner bad" role="alert">
      <CircleX />
      <div>
        <strong>{problem.message}</strong>
        {problem.place && (
          <p>
            At <code>{problem.place}</code>
          </p>
        )}
        <p>{[problem.hint, outcome].filter(Boolean).join(" ")}</p>
      </div>
    </div>
  );
}
