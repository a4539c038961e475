import { once } from "node:events";
import { loadProject } from "../host/project-file";
import { serve } from "../serve/server";
import type { Invocation } from "./invocation";
import { print, say } from "./terminal";

export async function serveCommand(
  { signal }: Invocation,
  project: string | undefined,
  port: number,
): Promise<number> {
  // A fault in the project is better told here than in a browser that is not open yet.
  if (project !== undefined) await loadProject(project);
  const serving = await serve(port, project);
  await print(serving.address);
  say("Open that address in a browser. Anyone who has it can act as you. Press Ctrl-C to stop.");
  if (!signal.aborted) await once(signal, "abort");
  if (serving.studio.busy) say("Stopping the run that is under way...");
  await serving.close();
  return 0;
}
