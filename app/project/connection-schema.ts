import * as z from "zod";
import { CONTAINER } from "./azure-address";
import { text } from "./fields";

const NO_SECRET = "must not hold a login: a project file never holds a secret";

/** Each file is PEM, and its path starts at the project file. */
const tlsSchema = z
  .strictObject({
    ca: text.optional().describe("The authorities to trust in place of the system's."),
    cert: text.optional().describe("The client's own certificate and its key."),
    key: text.optional(),
    serverName: text
      .optional()
      .describe("The name that the server's certificate must carry, where that is not the host's."),
    verify: z.boolean().optional().describe("False accepts any certificate."),
  })
  .refine(({ cert, key }) => !cert === !key, 'needs both "cert" and "key", or neither');
export type Tls = z.infer<typeof tlsSchema>;

const url = text.refine((given) => !/^[^/]*\/\/[^/]*@|\?/.test(given), NO_SECRET);
const hostAndPort = z
  .string()
  .regex(/^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i, "must have the form host or host:port");

export const HDFS_LOGINS = ["password", "token"] as const;

export const connectionSchema = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("oracle"),
    connect: text.refine((connect) => !/^[^(]*\/[^(]*@|password\s*=/i.test(connect), NO_SECRET),
    user: text,
    configDir: text.optional().describe("The folder of tnsnames.ora."),
    wallet: text.optional().describe("The folder of ewallet.pem."),
  }),
  z
    .strictObject({
      kind: z.literal("hdfs"),
      url,
      user: text.optional(),
      login: z
        .enum(HDFS_LOGINS)
        .optional()
        .describe("What the secret is: a gateway's password or a delegation token."),
      standbys: z.array(url).optional().describe("The other namenodes of a cluster with failover."),
      datanodes: z
        .record(text, hostAndPort)
        .optional()
        .describe(
          "Where to reach each datanode that calls itself host or host:port. * is any other.",
        ),
      tls: tlsSchema.optional(),
    })
    .refine(({ login, user }) => login !== "password" || user, {
      path: ["user"],
      error: "must be given with a password",
    }),
  z.strictObject({
    kind: z.literal("azure"),
    account: z.string().regex(/^[a-z\d]{3,24}$/, "must be 3 to 24 small letters or digits"),
    container: z
      .string()
      .regex(CONTAINER, "must be small letters, digits and hyphens")
      .optional()
      .describe(
        "With it, paths start in this container. Without it, they start with a container's name.",
      ),
    endpoint: url
      .regex(/^https?:\/\/./, "must start with https:// or http://")
      .optional()
      .describe("The account's address, where that is not in Azure's public cloud."),
    anonymous: z.boolean().optional(),
  }),
  z.strictObject({
    kind: z.literal("hbase"),
    url,
    user: text.optional(),
    tls: tlsSchema.optional(),
  }),
  z.strictObject({ kind: z.literal("files"), root: text.default(".") }),
  z
    .strictObject({
      kind: z.literal("cassandra"),
      hosts: z.array(text).default([]),
      bundle: text
        .optional()
        .describe(
          "Astra's secure connect bundle: a zip that holds the address and the certificates.",
        ),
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
