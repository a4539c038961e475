import { problemOf } from "../../app/failure";
import { type Report, exitStatusOf } from "../../app/report";
import { inHome } from "../host/home";
import { loadProject } from "../host/project-file";
import { findTools } from "../local-cassandra/requirements";
import { SAMPLES, installSample } from "../samples/samples";
import { previewCommand, printReport } from "./commands";
import type { Invocation } from "./invocation";
import { colours, print, say } from "./terminal";

const PREVIEW_ROWS = 5;

/** Migrates and verifies every sample. Where no Cassandra can run, it previews and checks them. */
export async function demoCommand(
  invocation: Invocation,
  { json }: { json?: boolean },
): Promise<number> {
  const lacking = await findTools().then(() => undefined, problemOf);
  const reports: Report[] = [];
  for (const { id, story } of SAMPLES) {
    const loaded = await loadProject(await installSample(id));
    if (!json) await print(`\n${colours.bold(`== ${loaded.project.name} ==`)}\n${story}\n`);
    for (const table of lacking && !json ? Object.keys(loaded.project.tables) : []) {
      await previewCommand(invocation, loaded, table, { limit: PREVIEW_ROWS });
    }
    const report = await invocation.run({ ...loaded, command: lacking ? "check" : "migrate" });
    reports.push(report);
    if (!json) await printReport(report, false);
    if (report.error) break;
  }

  const whole = merged(reports);
  if (json) await printReport(whole, true);
  say(`\nThe samples are in ${inHome("samples")}.`);
  if (lacking) say(`They were checked, but not migrated. ${lacking.message}\n${lacking.hint}`);
  else if (!whole.error)
    say('To query them with cqlsh, keep Cassandra running with "widerow local".');
  return exitStatusOf(whole);
}

/** One report of all the samples, with the status of the first that did not end well. */
function merged(reports: readonly Report[]): Report {
  return reports.reduce((all, next) => ({
    ...(exitStatusOf(all) === 0 ? next : all),
    tables: { ...all.tables, ...next.tables },
    sources: { ...all.sources, ...next.sources },
    notices: [...new Set([...all.notices, ...next.notices])],
    target: undefined,
    rejects: undefined,
  }));
}
