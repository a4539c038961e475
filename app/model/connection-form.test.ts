import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../failure";
import { connectionFrom, formOf, withPasted } from "./connection-form";

const KEY = `${"s3cret".repeat(14)}AB==`;
const SAS = "sv=2022-11-02&sp=rl&sig=s3cret%3D";
const KEYED = `DefaultEndpointsProtocol=https;AccountName=acme;AccountKey=${KEY};EndpointSuffix=core.windows.net`;
const SID = "(DESCRIPTION=(ADDRESS=(PROTOCOL=TCP)(HOST=db)(PORT=1521))(CONNECT_DATA=(SID=XE)))";
const blank = formOf(undefined);
const SAME = Symbol("the pasted text is the secret");

test.each([
  ["oracle", "jdbc:oracle:thin:hr@//db:1521/orcl", { connect: "db:1521/orcl", user: "hr" }],
  ["oracle", "jdbc:oracle:thin:hr/s3cret@db:1521:XE", { connect: SID, user: "hr" }, "s3cret"],
  ["oracle", `hr/"s3cret?"@${SID}`, { connect: SID, user: "hr" }, "s3cret?"],
  ["oracle", "scott/t@iger@db/orcl", { connect: "db/orcl", user: "scott" }, "t@iger"],
  [
    "oracle",
    "jdbc:oracle:thin:@tcps://db/x?user=hr&password=s3@cret&retry_count=3",
    { connect: "tcps://db/x?retry_count=3", user: "hr" },
    "s3@cret",
  ],
  [
    "oracle",
    "jdbc:oracle:thin:hr@db_high?TNS_ADMIN=/etc/tns",
    { connect: "db_high", configDir: "/etc/tns", user: "hr" },
  ],
  ["hdfs", "namenode", { url: "webhdfs://namenode:9870" }],
  ["hdfs", "swebhdfs://nn:9871/data/a.csv", { url: "swebhdfs://nn:9871" }],
  [
    "hdfs",
    "http://nn:14000/webhdfs/v1/a?op=OPEN&user.name=ann@LAB",
    { url: "http://nn:14000", user: "ann@LAB" },
  ],
  [
    "hdfs",
    "https://nn/webhdfs/v1/?delegation=s3cret",
    { url: "https://nn", login: "token" },
    "s3cret",
  ],
  [
    "hdfs",
    "https://ann:s3%40cret@knox:8443/gateway/main/webhdfs/v1",
    { url: "https://knox:8443/gateway/main", user: "ann", login: "password" },
    "s3@cret",
  ],
  ["azure", "acme", { account: "acme" }],
  [
    "azure",
    "wasbs://logs@acme.blob.core.windows.net/2018/*",
    { account: "acme", container: "logs" },
  ],
  [
    "azure",
    "abfss://logs@acme.dfs.core.chinacloudapi.cn",
    { account: "acme", container: "logs", endpoint: "https://acme.blob.core.chinacloudapi.cn" },
  ],
  ["azure", KEYED, { account: "acme" }, SAME],
  [
    "azure",
    `BlobEndpoint=https://acme.blob.core.windows.net/;SharedAccessSignature=${SAS}`,
    { account: "acme" },
    SAME,
  ],
  [
    "azure",
    `https://acme.blob.core.windows.net/logs?${SAS}`,
    { account: "acme", container: "logs" },
    SAME,
  ],
  [
    "azure",
    "UseDevelopmentStorage=true",
    { account: "devstoreaccount1", endpoint: "http://127.0.0.1:10000/devstoreaccount1" },
    SAME,
  ],
  ["hbase", "gateway", { url: "http://gateway:8080" }],
  [
    "hbase",
    "https://ann:s3cret@gateway/hbaserest",
    { url: "https://gateway/hbaserest", user: "ann" },
    "s3cret",
  ],
  ["cassandra", " a:9042, b ", { hosts: ["a:9042", "b"] }],
  ["cassandra", "cassandra://ann:s3cret@a:9042/ks", { hosts: ["a:9042"], user: "ann" }, "s3cret"],
  ["cassandra", "secure-connect-shop.zip", { hosts: [], bundle: "secure-connect-shop.zip" }],
])(
  "the %s address %s is understood, typed or pasted",
  (kind, address, settings, secret = undefined) => {
    const expected = {
      connection: { kind, ...settings },
      secret: secret === SAME ? address : secret,
    };
    expect(connectionFrom({ ...blank, kind, address })).toEqual(expected);
    const pasted = withPasted({ ...blank, kind }, address);
    expect(connectionFrom(pasted)).toEqual(expected);
    expect(pasted.address).not.toContain("cret");
  },
);

test("an address of another kind changes the kind, and drops the typed password", () => {
  const form = withPasted(
    { ...blank, password: "tiger" },
    "wasbs://logs@acme.blob.core.windows.net",
  );
  expect(form).toMatchObject({ kind: "azure", password: "" });
});

test("a connection string in the secret's field needs no account beside it, but a key does", () => {
  expect(connectionFrom({ ...blank, kind: "azure", password: KEYED })).toEqual({
    connection: { kind: "azure", account: "acme" },
    secret: KEYED,
  });
  expect(() => connectionFrom({ ...blank, kind: "azure", password: "c2VjcmV0" })).toThrow(
    /account/,
  );
});

const tls = { ca: "ca.pem", cert: "c.pem", key: "k.pem", serverName: "db", verify: false };
test.each([
  { kind: "oracle", connect: "db_high", user: "hr", configDir: "tns", wallet: "wallet" },
  {
    kind: "hdfs",
    url: "swebhdfs://a:1",
    user: "ann",
    login: "password",
    standbys: ["swebhdfs://b:1"],
    datanodes: { "dn:1": "h:2", "*": "h" },
    tls,
  },
  {
    kind: "azure",
    account: "acme",
    container: "logs",
    endpoint: "https://files.example",
    anonymous: true,
  },
  { kind: "hbase", url: "https://gateway", user: "ann", tls },
  { kind: "cassandra", hosts: ["a", "b:1"], user: "ann", dataCenter: "dc", tls },
  { kind: "cassandra", hosts: ["a"], tls: {} },
  { kind: "cassandra", hosts: [], bundle: "b.zip", user: "token" },
  { kind: "files", root: "data" },
  { kind: "local" },
])("saving an untouched form keeps every setting of %j", (connection) => {
  expect(connectionFrom(formOf(connection))).toEqual({ connection });
});

test("whatever is pasted gives a connection without its secret, or a clear refusal", () => {
  const pieces = fc.constantFrom(
    ..."@/:?&=;.%( ".split(""),
    "://",
    "https",
    "wasbs",
    "acme",
    "9",
    "jdbc:oracle:thin:",
    "AccountName=",
    `;AccountKey=${KEY}`,
    "?sig=s3cret",
    "?password=s3cret",
  );
  const kinds = fc.constantFrom("oracle", "hdfs", "azure", "hbase", "cassandra");
  const property = fc.property(kinds, fc.array(pieces, { maxLength: 8 }), (kind, parts) => {
    let connection;
    try {
      ({ connection } = connectionFrom(withPasted({ ...blank, kind, user: "hr" }, parts.join(""))));
    } catch (error) {
      expect(error).toBeInstanceOf(Failure);
      connection = error.message;
    }
    const secret = connection.kind === "azure" ? "s3cret" : "password=s3cret";
    expect(JSON.stringify(connection)).not.toContain(secret);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
