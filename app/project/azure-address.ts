/** The forms in which Azure and Hadoop write the place of a blob, and the way into an account. */

export const CONTAINER = /^\$?[a-z\d][a-z\d-]*$/;

const PUBLIC_CLOUD = "core.windows.net";
const EMULATOR = {
  account: "devstoreaccount1",
  endpoint: "http://127.0.0.1:10000/devstoreaccount1",
};

export interface BlobAddress {
  readonly account?: string;
  readonly container?: string;
  /** Only where the text itself gives it. */
  readonly endpoint?: string;
  /** Within the container. */
  readonly path?: string;
}

export interface AzureLogin extends BlobAddress {
  readonly key?: string;
  readonly sas?: string;
  /** The emulator's own account, whose key is no secret. */
  readonly emulator?: boolean;
}

export function endpointOf({ account, endpoint }: BlobAddress): string {
  return endpoint?.replace(/\/+$/, "") ?? `https://${account}.blob.${PUBLIC_CLOUD}`;
}

export function holdsSas(text: string): boolean {
  return /(^|[?&=])sig=/.test(text);
}

/** Reads `wasbs://`, `abfss://` and `https://` addresses. Gives nothing for a plain path. */
export function readBlobAddress(text: string): BlobAddress | undefined {
  const hadoop =
    /^(?:wasb|abfs)s?:\/\/(?:(?:([^@/]*)@)?([^./]+)(?:\.(?:blob|dfs)\.([^/]+))?)?(\/.*)?$/is.exec(
      text,
    );
  if (hadoop) {
    const [, container, name, cloud, path = "/"] = hadoop;
    const account = name?.toLowerCase();
    return { account, container, endpoint: cloud && `https://${account}.blob.${cloud}`, path };
  }
  const [, scheme, host, rest = ""] = /^(https?):\/\/([^/]+)\/?(.*)$/is.exec(text) ?? [];
  if (!host) return undefined;
  const [, name, cloud] = /^([^.]+)\.(?:blob|dfs)\.(.+)$/.exec(host.toLowerCase()) ?? [];
  const segments = rest.split("/").map(percentDecoded);
  // An emulator has the account in its path.
  const account = name ?? segments.shift();
  const endpoint = name ? `${scheme}://${name}.blob.${cloud}` : `${scheme}://${host}/${account}`;
  return {
    account,
    endpoint,
    container: segments.shift() || undefined,
    path: `/${segments.join("/")}`,
  };
}

export function percentDecoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    // People paste a per cent sign as it stands, too.
    return segment;
  }
}

/** Reads a connection string, a SAS with or without its address, or an account key. */
export function readAzureLogin(given: string): AzureLogin | undefined {
  const text = given.trim().replace(/^"(.*)"$/s, "$1");
  if (/(^|;)\s*UseDevelopmentStorage=true/i.test(text)) return { ...EMULATOR, emulator: true };
  if (/(^|;)\s*(Account(Key|Name)|SharedAccessSignature|BlobEndpoint)=/i.test(text)) {
    return readConnectionString(text);
  }
  if (holdsSas(text)) {
    const mark = text.indexOf("?");
    return { ...readBlobAddress(text.slice(0, Math.max(mark, 0))), sas: text.slice(mark + 1) };
  }
  return /^[A-Za-z\d+/]{40,}={0,2}$/.test(text) ? { key: text } : undefined;
}

function readConnectionString(text: string): AzureLogin {
  const field = (name: string) =>
    new RegExp(`(?:^|;)\\s*${name}=([^;]+)`, "i").exec(text)?.[1]?.trim();
  const stated = field("BlobEndpoint");
  const account = field("AccountName") ?? readBlobAddress(stated ?? "")?.account;
  const scheme = field("DefaultEndpointsProtocol") ?? "https";
  const cloud = field("EndpointSuffix");
  return {
    account,
    endpoint: stated ?? (cloud && `${scheme}://${account}.blob.${cloud}`),
    key: field("AccountKey"),
    sas: field("SharedAccessSignature")?.replace(/^\?/, ""),
  };
}
