import { z } from "zod";
import { text } from "./fields";
import { fileSettingsSchema } from "./file-settings";

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return !/^[+-]/.test(timeZone);
  } catch {
    return false;
  }
}

export const sourceSchema = z.strictObject({
  connection: text,
  table: text.optional(),
  ...fileSettingsSchema.shape,
  timeZone: z
    .string()
    .refine(isTimeZone, 'must name a time zone, such as "Europe/London"')
    .default("UTC"),
});
