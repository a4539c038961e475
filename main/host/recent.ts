import { existsSync } from "node:fs";
import * as z from "zod";
import { inHome, inTurn, jsonText, privateFolder, readStored, writeWhole } from "./home";
import type { LoadedProject } from "./project-file";

const RECENT_FORMAT = 1;
const MOST_RECENT = 12;

const recentSchema = z.object({
  format: z.literal(RECENT_FORMAT),
  projects: z.array(z.object({ path: z.string(), name: z.string() })),
});

const file = () => inHome("recent.json");
const turn = inTurn();

async function stored() {
  return (await readStored(file(), recentSchema))?.projects ?? [];
}

/** The latest first, without those whose file has gone. */
export async function recentProjects(): Promise<{ path: string; name: string }[]> {
  return (await turn(stored)).filter(({ path }) => existsSync(path));
}

export function rememberProject({ path, project }: LoadedProject): Promise<void> {
  return turn(async () => {
    const others = (await stored()).filter((recent) => recent.path !== path);
    const projects = [{ path, name: project.name }, ...others].slice(0, MOST_RECENT);
    await privateFolder(inHome());
    await writeWhole(file(), jsonText({ format: RECENT_FORMAT, projects }));
  });
}
