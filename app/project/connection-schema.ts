import { z } from "zod";
import { text } from "./fields";

const NO_SECRET = "must not hold a login: a project file never holds a secret";

/** Each file is PEM, and its path starts at the project file. */
const tlsSchema = z
  .strictObject({
    /** The authorities to trust in place of the system's. */
    ca: text.optional(),
    /** The client's own certificate and its key. */
    cert: text.optional(),
    key: text.optional(),
    /** The name that the server's certificate must carry, where that is not the host's. */
    serverName: text.optional(),
    /** False accepts any certificate. */
    verify: z.boolean().optional(),
  })
  .refine(({ cert, key }) => !cert === !key, 'needs both "cert" and "key", or neither');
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
  z
    .strictObject({
      kind: z.literal("cassandra"),
      hosts: z.array(text).default([]),
      /** Astra's secure connect bundle: a zip that holds the address and the certificates. */
      bundle: text.optional(),
      user: text.optional(),
      dataCenter: text.optional(),
      tls: tlsSchema.optional(),
    })
    .refine(({ hosts, bundle }) => hosts.length > 0 || bundle, {
      path: ["hosts"],
      error: "must name a host",
    })
    .refine(({ hosts, bundle, tls }) => !bundle || (hosts.length === 0 && !tls), {
      path: ["bundle"],
      error: 'holds the address and the certificates, so leave out "hosts" and "tls"',
    }),
  z.strictObject({ kind: z.literal("local") }),
]);
