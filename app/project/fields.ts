import { z } from "zod";
import { CQL_TYPES } from "../cql/types";

/** The forms that several parts of a project file share. */

export const text = z.string().min(1, "must not be empty");
export const schemaName = z
  .string()
  .regex(/^\w{1,48}$/, "must be 1 to 48 letters, digits or underscores");
export const cqlType = z.preprocess(
  (value) => (typeof value === "string" ? value.toLowerCase() : value),
  z.enum(CQL_TYPES),
);
