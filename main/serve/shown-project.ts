import type { Answer, CallName, OpenProject, Output } from "../../app/host-contract";

/**
 * The host has one project open, and every tab shows one. The page and the server each follow the
 * answers that they see, so that a tab which shows another cannot save over it, or migrate it.
 */

const CHOOSING: readonly CallName[] = [
  "start",
  "newProject",
  "openSample",
  "openProject",
  "closeProject",
];

/** Whether the answer to a call says which project is open. */
export const choosesProject = (name: unknown) => CHOOSING.some((one) => one === name);

/** The path of the open project once a call has been answered. */
export function projectAfter(name: unknown, answer: Answer, before?: string): string | undefined {
  if (!answer.ok || !choosesProject(name)) return before;
  if (name === "start") return (answer.value as Output<"start">).open?.path;
  return (answer.value as OpenProject | null)?.path;
}
