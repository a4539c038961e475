import { createHash } from "node:crypto";
import { dirname } from "node:path";
import * as z from "zod";
import { type Kept, keptSchema } from "../../app/console/kept";
import { withoutPasswords } from "../../app/console/passwords";
import { inHome, inTurn, jsonText, privateFolder, readStored, writeWhole } from "./home";

const CONSOLE_FORMAT = 1;
const storedSchema = keptSchema.extend({ format: z.literal(CONSOLE_FORMAT) });

const fileOf = (project: string) =>
  inHome("console", `${createHash("sha256").update(project).digest("hex").slice(0, 32)}.json`);
const turn = inTurn();

/** Keeps each project's tabs and history in a file that only its owner can read. */
export const consoleFileCalls = {
  loadConsole: ({ path }: { path: string }): Promise<Kept> =>
    turn(async () => (await readStored(fileOf(path), storedSchema)) ?? { tabs: [], history: [] }),

  saveConsole: ({ path, kept }: { path: string; kept: Kept }) =>
    turn(async () => {
      const tabs = kept.tabs.map((tab) => ({ ...tab, text: withoutPasswords(tab.text) }));
      const history = kept.history.filter(({ text }) => withoutPasswords(text) === text);
      await privateFolder(dirname(fileOf(path)));
      await writeWhole(fileOf(path), jsonText({ format: CONSOLE_FORMAT, ...kept, tabs, history }));
      return null;
    }),
};
