import * as z from "zod";
import { schemaName, text } from "./fields";

/** A question that the application asks, and the table that answers it. */
export const querySchema = z.strictObject({ sql: text, table: schemaName.optional() });
export type SavedQuery = z.infer<typeof querySchema>;
