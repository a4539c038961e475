import {
  endpointOf,
  percentDecoded,
  readAzureLogin,
  readBlobAddress,
} from "../project/azure-address";
import { readOracleAddress } from "../project/oracle-address";
import type { Connection } from "../project/schema";

import type { ConnectionForm } from "./connection-form";

type Said = Partial<ConnectionForm>;

const SIGNS: readonly (readonly [RegExp, Connection["kind"]])[] = [
  [/^jdbc:oracle:|^\(\s*DESCRIPTION/i, "oracle"],
  [/^(s?web)?hdfs:\/\/|\/webhdfs\/v1/i, "hdfs"],
  [
    /^(wasb|abfs)s?:\/\/|\.(blob|dfs)\.core\.|Account(Name|Key)=|BlobEndpoint=|[?&]sig=|^UseDevelopmentStorage=/i,
    "azure",
  ],
  [/^(jdbc:)?cassandra:\/\/|secure-connect.*\.zip$/i, "cassandra"],
];

/** The kind of connection that an address plainly belongs to. */
export function kindOf(pasted: string): Connection["kind"] | undefined {
  return SIGNS.find(([sign]) => sign.test(pasted.trim()))?.[1];
}

/** The fields that a pasted address fills. A secret is taken out, since a project never holds one. */
export function readAddress(kind: Connection["kind"], pasted: string): Said {
  const said = fieldsIn(kind, pasted.trim());
  return Object.fromEntries(Object.entries(said).filter(([, value]) => value !== undefined));
}

function fieldsIn(kind: Connection["kind"], text: string): Said {
  switch (kind) {
    case "oracle": {
      const { connect, ...more } = readOracleAddress(text);
      return { address: connect, ...more };
    }
    case "hdfs":
      return hdfsFields(text);
    case "azure":
      return azureFields(text);
    case "hbase": {
      const { rest, ...login } = withoutLogin(text);
      return { address: withScheme(rest, "http", 8080), ...login };
    }
    case "cassandra": {
      if (/\.zip$/i.test(text)) return { address: "", bundle: text };
      const { rest, ...login } = withoutLogin(text.replace(/^jdbc:/, ""));
      return { address: rest.replace(/^cassandra:\/\//, "").replace(/[/?].*/, ""), ...login };
    }
    case "files":
    case "local":
      return { address: text };
  }
}

function withoutLogin(text: string) {
  const [, scheme = "", user, password, rest] =
    /^(\w+:\/\/)?([^:/@?]+)(?::(?!\d+[/?]|\/\/)(.*))?@([^@]*)$/s.exec(text) ?? [];
  return {
    rest: rest === undefined ? text : scheme + rest,
    user,
    password: password && percentDecoded(password),
  };
}

export function withScheme(address: string, scheme: string, port: number): string {
  if (!address || address.includes("://")) return address;
  return `${scheme}://${address}${/:\d+/.test(address) ? "" : `:${port}`}`;
}

function hdfsFields(text: string): Said {
  const { rest, user, password } = withoutLogin(text);
  const parameter = (name: string) => new RegExp(`[?&]${name}=([^&]+)`).exec(rest)?.[1];
  const token = parameter("delegation");
  const base = rest
    .replace(/(\/webhdfs\/v1|\?).*/s, "")
    .replace(/^(s?webhdfs:\/\/[^/]+)\/(?!gateway\/).*/is, "$1");
  return {
    address: withScheme(base, "webhdfs", 9870),
    user: user ?? parameter("user\\.name"),
    password: token ?? password,
    login: token ? "token" : password ? "password" : undefined,
  };
}

function azureFields(text: string): Said {
  const login = readAzureLogin(text);
  const place = login ?? readBlobAddress(text);
  if (!place) return { address: text };
  const { account = "", container } = place;
  const endpoint = endpointOf(place);
  return {
    address: account,
    container,
    endpoint: endpoint === endpointOf({ account }) ? "" : endpoint,
    ...((login?.key ?? login?.sas ?? login?.emulator) && { password: text, anonymous: false }),
  };
}
