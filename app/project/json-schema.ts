import * as z from "zod";
import { projectSchema } from "./schema";

/** The form of a project file, for editors. Rules that span fields are beyond it. */
export function projectJsonSchema(): object {
  // Draft 7 is the latest that every common editor knows.
  const form = z.toJSONSchema(projectSchema, { io: "input", target: "draft-7" });
  return { ...form, title: "Widerow project" };
}
