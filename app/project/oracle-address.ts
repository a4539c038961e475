export interface OracleAddress {
  /** What the driver takes: Easy Connect, a descriptor or an alias of tnsnames.ora. */
  readonly connect: string;
  readonly user?: string;
  readonly password?: string;
  readonly configDir?: string;
}

/** Reads an address as JDBC or SQL*Plus has it, and takes out what the driver wants apart. */
export function readOracleAddress(given: string): OracleAddress {
  const bare = given.trim().replace(/^jdbc:oracle:\w+:/i, "");
  // A password may hold any character, in its place before the @ as well as among the properties.
  const [, place = bare, query = ""] =
    /^(.*?)\?((?:[^?]*&)?password=.*)$/is.exec(bare) ??
    /^([^(]*|.*\))\?([^?@]*)$/s.exec(bare) ??
    [];
  const [, user, password, address = place] =
    /^(?:([^/@(]+)(?:\/(.+))?)?@([^@]*)$/s.exec(place) ?? [];
  const properties = query.split("&").filter(Boolean);
  const take = (name: RegExp) => {
    const index = properties.findIndex((property) => name.test(property.split("=")[0] ?? ""));
    return index < 0 ? undefined : unquoted(properties.splice(index, 1)[0]?.replace(/^[^=]*=/, ""));
  };
  const taken = {
    user: unquoted(user) ?? take(/^user$/i),
    password: unquoted(password) ?? take(/^password$/i),
    configDir: take(/^(oracle\.net\.)?tns_admin$/i),
  };
  const [, host, port, sid] = /^(?:\/\/)?([\w.-]+):(\d+):([\w$#]+)$/.exec(address) ?? [];
  // Easy Connect cannot name a SID.
  const connect = sid
    ? `(DESCRIPTION=(ADDRESS=(PROTOCOL=TCP)(HOST=${host})(PORT=${port}))(CONNECT_DATA=(SID=${sid})))`
    : [address.replace(/^\/\//, ""), properties.join("&")].filter(Boolean).join("?");
  return { connect, ...taken };
}

function unquoted(text: string | undefined): string | undefined {
  return text?.replace(/^"(.*)"$/s, "$1");
}
