import { Failure } from "../failure";
import { type HDFS_LOGINS, connectionSchema } from "../project/connection-schema";
import { addressOf } from "../project/connections";
import { joinSecret, needsSecret } from "../project/logins";
import type { Connection } from "../project/schema";
import { kindOf, readAddress, withScheme } from "./addresses";

/** The label of each text of the form, beside the address. */
export const LABELS = {
  user: "User",
  password: "Password",
  configDir: "Folder of tnsnames.ora",
  wallet: "Wallet folder",
  walletPassword: "Wallet password",
  standbys: "Other namenodes",
  datanodes: "Reach datanodes at",
  container: "Container",
  endpoint: "Endpoint",
  dataCenter: "Data centre",
  bundle: "Astra bundle",
  ca: "Trusted authority",
  serverName: "Name in the certificate",
  cert: "Client certificate",
  key: "Client key",
} as const;
export type TextField = keyof typeof LABELS;

/** Every setting of every kind, as it is typed. A kind ignores those of the others. */
export interface ConnectionForm extends Readonly<Record<TextField | "address", string>> {
  readonly kind: Connection["kind"];
  readonly login: "none" | (typeof HDFS_LOGINS)[number];
  readonly anonymous: boolean;
  /** For Cassandra, whose address does not tell. */
  readonly tls: boolean;
  readonly verify: boolean;
}

const EMPTY: ConnectionForm = {
  ...(Object.fromEntries(Object.keys(LABELS).map((field) => [field, ""])) as Record<
    TextField,
    string
  >),
  kind: "oracle",
  address: "",
  login: "none",
  anonymous: false,
  tls: false,
  verify: true,
};

export function formOf(connection: Connection | undefined): ConnectionForm {
  if (!connection) return EMPTY;
  const tls = "tls" in connection ? connection.tls : undefined;
  const plain = Object.entries({ ...connection, ...tls }).filter(
    ([field, value]) => field in EMPTY && ["string", "boolean"].includes(typeof value),
  );
  const form = {
    ...EMPTY,
    ...Object.fromEntries(plain),
    address: addressOf(connection),
    tls: tls !== undefined,
  };
  if (connection.kind === "azure") return { ...form, address: connection.account };
  if (connection.kind === "cassandra") return { ...form, address: connection.hosts.join(", ") };
  if (connection.kind !== "hdfs") return form;
  const datanodes = Object.entries(connection.datanodes ?? {}).map(([from, to]) =>
    from === "*" ? to : `${from}=${to}`,
  );
  return {
    ...form,
    standbys: connection.standbys?.join(", ") ?? "",
    datanodes: datanodes.join(", "),
  };
}

/** Spreads a pasted address over the fields, so that its secret is no longer on show. */
export function withPasted(form: ConnectionForm, pasted: string): ConnectionForm {
  const kind = kindOf(pasted) ?? form.kind;
  return { ...withKind(form, kind), ...readAddress(kind, pasted) };
}

/** A password or a setting that was meant for one kind of server is not for another. */
export function withKind(form: ConnectionForm, kind: Connection["kind"]): ConnectionForm {
  return kind === form.kind ? form : { ...EMPTY, kind, address: form.address, user: form.user };
}

export function usesTls({ kind, address, tls, bundle }: ConnectionForm): boolean {
  if (kind === "cassandra") return tls && !bundle.trim();
  return (kind === "hdfs" || kind === "hbase") && /^\s*(https|swebhdfs):/i.test(address);
}

/** The connection that a form describes, and its secret if one was entered. */
export function connectionFrom(typed: ConnectionForm): { connection: Connection; secret?: string } {
  // A connection string or SAS URL that is given as the secret names the account too.
  const secretTells = typed.kind === "azure" && kindOf(typed.password) === "azure";
  const said = readAddress(typed.kind, typed.address || (secretTells ? typed.password : ""));
  const filled = Object.entries(typed).filter(([field, value]) => field in LABELS && value !== "");
  const form = { ...typed, ...said, ...Object.fromEntries(filled) };
  const parsed = connectionSchema.safeParse(settingsOf(form));
  if (!parsed.success) {
    const { path = [], message } = parsed.error.issues[0] ?? {};
    if (path[0] === "tls")
      throw new Failure("usage", "A client certificate and its key go together.");
    const field = String(path[0]);
    const subject =
      field in LABELS
        ? `"${LABELS[field as TextField]}"`
        : `The ${field === "account" ? field : "address"}`;
    throw new Failure("usage", `${subject} ${message}.`);
  }
  const connection = parsed.data;
  const hasWallet = connection.kind === "oracle" && connection.wallet;
  if (hasWallet && form.walletPassword && !form.password) {
    throw new Failure("usage", "Enter the user's password too: the two are kept together.");
  }
  const secret = joinSecret(hasWallet ? [form.password, form.walletPassword] : [form.password]);
  return { connection, secret: form.password && needsSecret(connection) ? secret : undefined };
}

const listOf = (text: string) => text.split(/[\s,;]+/).filter(Boolean);

function settingsOf(form: ConnectionForm): Connection {
  const { kind, address } = form;
  const given = (field: TextField) => form[field].trim() || undefined;
  const user = given("user");
  const files = { ca: given("ca"), cert: given("cert"), key: given("key") };
  const settings = {
    ...files,
    serverName: given("serverName"),
    verify: form.verify ? undefined : false,
  };
  const isStated =
    kind === "cassandra" || Object.values(settings).some((value) => value !== undefined);
  const tls = usesTls(form) && isStated ? settings : undefined;
  switch (kind) {
    case "oracle":
      return {
        kind,
        connect: address,
        user: user ?? "",
        configDir: given("configDir"),
        wallet: given("wallet"),
      };
    case "hdfs": {
      const [, scheme = "webhdfs", port = "9870"] =
        /^(\w+):\/\/[^/]*?(?::(\d+))?(?:\/|$)/.exec(address) ?? [];
      const standbys = listOf(form.standbys).map((standby) =>
        withScheme(standby, scheme, Number(port)),
      );
      const pairs = listOf(form.datanodes.replace(/\s*=\s*/g, "=")).map((pair) =>
        pair.includes("=") ? pair.split("=") : ["*", pair],
      );
      return {
        kind,
        url: address,
        user,
        login: form.login === "none" ? undefined : form.login,
        standbys: standbys.length > 0 ? standbys : undefined,
        datanodes: pairs.length > 0 ? Object.fromEntries(pairs) : undefined,
        tls,
      };
    }
    case "azure":
      return {
        kind,
        account: address,
        container: given("container"),
        endpoint: given("endpoint"),
        anonymous: form.anonymous || undefined,
      };
    case "hbase":
      return { kind, url: address, user, tls };
    case "cassandra": {
      const bundle = given("bundle");
      return {
        kind,
        hosts: bundle ? [] : listOf(address),
        bundle,
        user,
        dataCenter: given("dataCenter"),
        tls,
      };
    }
    case "files":
      return { kind, root: address || "." };
    case "local":
      return { kind };
  }
}
