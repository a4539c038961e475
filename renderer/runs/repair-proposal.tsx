import { Wrench } from "lucide-react";
import { useState } from "react";
import { type RepairStep, changesAnything, repairSteps, stepText } from "../../app/repair";
import type { TableRepair } from "../../app/report";
import { figure, plural } from "../../app/words";
import { Check } from "../parts/fields";
import { Findings } from "../parts/findings";
import { answerRepair } from "../stores/run";

const TONES: Readonly<Record<RepairStep["effect"], string>> = {
  write: "good",
  overwrite: "warn",
  delete: "bad",
  leave: "plain",
};

/** What a repair has found. The run waits, and changes nothing until this is answered. */
export function RepairProposal({ tables }: { tables: readonly TableRepair[] }) {
  const [choice, setChoice] = useState({ overwrite: false, deleteExtra: false });
  const total = (count: (table: TableRepair) => number) =>
    tables.reduce((sum, table) => sum + count(table), 0);
  const extra = total(({ plan }) => plan.extra + plan.foreign);
  const theirs = total(({ plan }) => plan.contested + plan.foreign);
  const steps = tables.flatMap(({ plan }) => repairSteps(plan, choice));
  const deleted = steps.reduce((sum, one) => sum + (one.effect === "delete" ? one.rows : 0), 0);
  return (
    <>
      <div className="banner warn">
        <Wrench />
        <div role="status">
          <strong>Ready to repair.</strong> Nothing has been changed yet.
        </div>
        <button className="button small" onClick={() => answerRepair(undefined)}>
          Change nothing
        </button>
        <button
          className={`button small ${deleted > 0 ? "danger" : "primary"}`}
          disabled={!tables.some(({ plan }) => changesAnything(plan, choice))}
          onClick={() => answerRepair(choice)}
        >
          {deleted > 0 ? `Repair and delete ${plural(deleted, "row")}` : "Repair"}
        </button>
      </div>
      <div className="run-body" tabIndex={0} role="region" aria-label="What the repair will change">
        {extra + theirs > 0 && (
          <div className="table-result">
            {theirs > 0 && (
              <Check
                label={`Also change what someone else wrote, in ${plural(theirs, "row")}`}
                checked={choice.overwrite}
                onChange={(overwrite) => setChoice({ ...choice, overwrite })}
              />
            )}
            {extra > 0 && (
              <Check
                label={`Delete extra rows, of which there ${extra === 1 ? "is" : "are"} ${figure(extra)}`}
                checked={choice.deleteExtra}
                onChange={(deleteExtra) => setChoice({ ...choice, deleteExtra })}
              />
            )}
          </div>
        )}
        {tables.map(({ table, plan, report }) => (
          <section className="table-result" aria-label={table} key={table}>
            <header>
              <h2 className="cut">{table}</h2>
            </header>
            <ul className="repair-steps">
              {repairSteps(plan, choice).map((step) => (
                <li key={step.text}>
                  <span className={`badge ${TONES[step.effect]}`}>{step.effect}</span>
                  {stepText(step)}.
                </li>
              ))}
            </ul>
            <Findings table={{ ...report, findings: [] }} buttons={() => []} />
          </section>
        ))}
      </div>
    </>
  );
}
