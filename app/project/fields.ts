import * as z from "zod";
import { parseType } from "../cql/parse-type";
import { typeText } from "../cql/type-text";
import { CQL_TYPES } from "../cql/types";
import { messageOf } from "../failure";

/** The forms that several parts of a project file share. */

export const text = z.string().min(1, "must not be empty");
export const schemaName = z
  .string()
  .regex(/^\w{1,48}$/, "must be 1 to 48 letters, digits or underscores");
export const cqlType = z.preprocess(
  (value) => (typeof value === "string" ? value.toLowerCase() : value),
  z.enum(CQL_TYPES),
);

/** Any type as CQL writes it. Each type is given one spelling, so that texts can be compared. */
export const cqlTypeText = z.string().transform((written, context) => {
  try {
    return typeText(parseType(written));
  } catch (error) {
    context.issues.push({ code: "custom", message: messageOf(error), input: written });
    return z.NEVER;
  }
});
