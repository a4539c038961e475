import { EXAMPLE_WORDS, PROOF_TONES, type Proof, agrees, outcomeOf } from "../../app/queries/proof";
import { figure, plural } from "../../app/words";
import { Values } from "../parts/values";

/** Stands in a list of the class `findings`. */
export function ProofCard({
  name,
  proof: { status, table, message, trials },
}: {
  name: string;
  proof: Proof;
}) {
  return (
    <article className={PROOF_TONES[status]} aria-label={`Proof of ${name}`}>
      <h3>
        <span className="badge">{status}</span> {name}{" "}
        {table && <code className="muted">{table}</code>}
      </h3>
      <p>{message}</p>
      {trials.length > 0 && (
        <details open={status === "failed"}>
          <summary>{plural(trials.length, "trial")}</summary>
          <ul>
            {trials.map((trial, index) => (
              <li key={index} className={agrees(trial) ? "good" : "bad"}>
                <p>
                  <Values values={trial.parameters} />
                  {trial.largest && <span className="pair muted">the largest</span>}
                  {plural(trial.expected, "row")} by SQL, {figure(trial.found)} by CQL:{" "}
                  <em>{outcomeOf(trial)}</em>
                </p>
                {trial.examples.map(({ kind, values }, example) => (
                  <p key={example}>
                    <Values values={values} /> <em>{EXAMPLE_WORDS[kind]}</em>
                  </p>
                ))}
              </li>
            ))}
          </ul>
        </details>
      )}
    </article>
  );
}
