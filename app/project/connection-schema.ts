import { z } from "zod";
import { text } from "./fields";

const NO_SECRET = "must not hold a login: a project file never holds a secret";

/** Each file is PEM, and its path starts at the project file. */
const tlsSchema = z.strictObject({
  /** The authorities to trust in place of the system's. */
  ca: text.optional(),
  /** The client's own certificate and its key. */
  cert: text.optional(),
  key: text.optional(),
  /** The name that the server's certificate must carry, where that is not the host's. */
  serverName: text.optional(),
  /** False accepts any certificate. */
  verify: z.boolean().optional(),
});
export type Tls = z.infer<typeof tlsSchema>;

export const connectionSchema = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("oracle"),
    connect: text.refine((connect) => !/^[^(]*\/[^(]*@/.test(connect), NO_SECRET),
    user: text,
  }),
  z.strictObject({
    kind: z.literal("hdfs"),
    url: text.refine((url) => !/^[^/]*\/\/[^/]*@|\?/.test(url), NO_SECRET),
    user: text.optional(),
    tls: tlsSchema.optional(),
  }),
  z.strictObject({ kind: z.literal("files"), root: text.default(".") }),
  z.strictObject({
    kind: z.literal("cassandra"),
    hosts: z.array(text).min(1, "must name a host"),
    user: text.optional(),
    dataCenter: text.optional(),
    tls: tlsSchema.optional(),
  }),
  z.strictObject({ kind: z.literal("local") }),
]);
