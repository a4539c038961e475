import { useState } from "react";
import { COMMANDS } from "../../app/commands";
import type { Command } from "../../app/engine-contract";
import {
  type Refusal,
  type SparkJob,
  type SparkLaunch,
  sparkLaunchSchema,
} from "../../app/spark/calls";
import { exportedFiles, submitLine } from "../../app/spark/submit";
import { listed } from "../../app/words";
import { copyText } from "../clipboard";
import { Dialog } from "../parts/dialog";
import { Check, Input, Select } from "../parts/fields";
import { ProblemBanner } from "../parts/problem-banner";
import { useAnswer } from "../parts/use-answer";
import { saveFile } from "../save-file";
import { startRun } from "../stores/run";
import "./spark.css";

const CHOICES = (["migrate", "check", "verify"] as const).map(
  (command) => [command, COMMANDS[command].label] as const,
);

/** What was last submitted, since a check is followed by a migration on the same cluster. */
let latest: SparkLaunch = { master: "yarn", fetchJars: true };

export function SparkDialog() {
  const { value: exported, problem } = useAnswer("sparkJob", {});
  const installed = useAnswer("findSpark", {}).value?.installed;
  const [launch, setLaunch] = useState(latest);
  const [command, setCommand] = useState<Command>("migrate");
  const job = exported?.job;

  function submit() {
    latest = launch;
    void startRun(command, {}, { spark: launch });
  }

  return (
    <Dialog
      wide
      title="Run on Spark"
      about="For more data than this machine holds. The job checks, loads and verifies on your cluster, and gives the same report."
      action={{
        label: "Submit",
        act: submit,
        disabled: !job || !installed || !sparkLaunchSchema.safeParse(launch).success,
      }}
      beside={Object.entries(job ? exportedFiles(job) : {}).map(([name, text]) => (
        <button
          key={name}
          type="button"
          className="button"
          onClick={() => saveFile(name, new Blob([text]))}
        >
          Save {name}
        </button>
      ))}
    >
      {problem && <ProblemBanner problem={problem} />}
      {!problem && !exported && <p role="status">Describing the sources…</p>}
      {exported && !job && <Refused refusals={exported.refusals} />}
      {job && (
        <>
          <div className="spark-fields">
            <Input
              label="Master"
              value={launch.master}
              spellCheck={false}
              onChange={(master) => setLaunch({ ...launch, master })}
            />
            <Select<Command>
              label="What to do"
              value={command}
              options={CHOICES}
              onChange={setCommand}
            />
          </div>
          <Check
            label="Fetch the jars from Maven"
            checked={launch.fetchJars}
            onChange={(fetchJars) => setLaunch({ ...launch, fetchJars })}
          />
          <Submission
            job={job}
            line={`${submitLine(job, launch)} ${command}`}
            installed={installed}
          />
        </>
      )}
    </Dialog>
  );
}

function Refused({ refusals }: { refusals: readonly Refusal[] }) {
  const message = "The job cannot do all of this project as Widerow does.";
  return (
    <>
      <ProblemBanner
        problem={{
          code: "project",
          message,
          hint: "Change the project in these places, or migrate without Spark.",
        }}
      />
      <ul className="spark-notes" aria-label="Refused" tabIndex={0}>
        {refusals.map(({ place, what }) => (
          <li key={`${place} ${what}`}>
            <code>{place}</code>: {what}
          </li>
        ))}
      </ul>
    </>
  );
}

function Submission({
  job,
  line,
  installed,
}: {
  job: SparkJob;
  line: string;
  installed?: boolean;
}) {
  const notes = [
    ...(installed === false
      ? [
          "spark-submit is not installed on this machine. Save the job, and run this line where it is.",
        ]
      : []),
    ...(job.secrets.length > 0 ? [`To submit it yourself, set ${listed(job.secrets)} first.`] : []),
    ...job.notices,
  ];
  return (
    <>
      <div className="spark-line">
        <code>{line}</code>
        <button type="button" className="button small" onClick={() => copyText(line)}>
          Copy
        </button>
      </div>
      {notes.length > 0 && (
        <ul className="spark-notes muted" aria-label="Notes" tabIndex={0}>
          {notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ul>
      )}
    </>
  );
}
