import type { Connection } from "../project/schema";

export interface Pasted {
  readonly connection: Connection;
  /** A password that was part of the address. It is taken out, since a project never holds one. */
  readonly secret?: string;
}

/** Makes a connection of a short form's fields, in which the address is whatever was pasted. */
export function connectionFrom(
  kind: Connection["kind"],
  pasted: string,
  typedUser: string,
  dataCenter: string,
): Pasted {
  const address = pasted.trim();
  const user = typedUser.trim() || undefined;
  switch (kind) {
    case "oracle": {
      const [, login, secret, rest = address] =
        /^(?:jdbc:oracle:\w+:)?(?:([^/@(]+)\/(.+))?@(.*)$/i.exec(address) ?? [];
      const [, host, port, sid] = /^([\w.-]+):(\d+):([\w$#]+)$/.exec(rest) ?? [];
      // Easy Connect cannot name a SID.
      const connect = sid
        ? `(DESCRIPTION=(ADDRESS=(PROTOCOL=TCP)(HOST=${host})(PORT=${port}))(CONNECT_DATA=(SID=${sid})))`
        : rest.replace(/^\/\//, "");
      return { connection: { kind, connect, user: user ?? login ?? "" }, secret };
    }
    case "hdfs": {
      const url = address.includes("://")
        ? address
        : `webhdfs://${address}${/:\d+/.test(address) ? "" : ":9870"}`;
      return { connection: { kind, url: address && url, user } };
    }
    case "cassandra": {
      const hosts = address
        .replace(/^(jdbc:)?cassandra:\/\//, "")
        .replace(/\/.*/, "")
        .split(/[\s,;]+/)
        .filter(Boolean);
      return { connection: { kind, hosts, user, dataCenter: dataCenter.trim() || undefined } };
    }
    case "files":
      return { connection: { kind, root: address || "." } };
    case "local":
      return { connection: { kind } };
  }
}
