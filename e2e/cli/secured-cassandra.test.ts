import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import AdmZip from "adm-zip";
import { Client } from "cassandra-driver";
import { afterAll, beforeAll, describe, expect } from "vitest";
import { LOOPBACK, Processes } from "../servers/processes";
import { startSecuredCassandra } from "../servers/secured-cassandra";
import { makeCertificate } from "../testing/certificates";
import { test } from "../testing/fixtures";
import { TEST_CASSANDRA_HOME, table } from "../testing/scratch";

const PASSWORD = "pässword 'of' 9";
const withPassword = { WIDEROW_SECRET_VAULT: PASSWORD };

describe.skipIf(!TEST_CASSANDRA_HOME)("a Cassandra that takes only TLS and a login", () => {
  let folder, processes, authority, server, client, stranger, port, admin;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "widerow-secured-"));
    authority = makeCertificate(folder, "authority");
    stranger = makeCertificate(folder, "stranger");
    // Behind a bundle the driver accepts the common name. Node looks only at the other names.
    const names = { commonName: LOOPBACK, names: "DNS:localhost" };
    server = makeCertificate(folder, "server", { by: authority, ...names });
    client = makeCertificate(folder, "client", { by: authority });
    processes = new Processes(folder);
    const files = { authority: authority.cert, ...server };
    port = await startSecuredCassandra(processes, TEST_CASSANDRA_HOME, files);

    admin = new Client({
      contactPoints: [`${LOOPBACK}:${port}`],
      localDataCenter: "datacenter1",
      protocolOptions: { maxVersion: 4 },
      credentials: { username: "cassandra", password: "cassandra" },
      sslOptions: { cert: readFileSync(client.cert), key: readFileSync(client.key) },
      socketOptions: { readTimeout: 60_000, connectTimeout: 60_000 },
    });
    await admin.execute(`CREATE ROLE mover WITH LOGIN = true AND PASSWORD = $$${PASSWORD}$$`);
  });

  afterAll(async () => {
    await admin?.shutdown();
    await processes?.stop();
    rmSync(folder, { recursive: true, force: true });
  });

  const secured = (tls = {}, more = {}) => ({
    kind: "cassandra",
    hosts: [`localhost:${port}`],
    user: "mover",
    tls: { ca: authority.cert, ...client, ...tls },
    ...more,
  });

  function intoVault(scratch, vault) {
    const src = scratch.file("a.csv", "id,v\n1,one");
    const tables = { t: table("src", ["id"], { id: "int", v: "text" }) };
    scratch.project({ src }, tables, { vault }, { connection: "vault" });
  }

  const stored = async ({ keyspace }) =>
    (await admin.execute(`SELECT v FROM ${keyspace}.t`)).rows.map(({ v }) => v);

  test("is written to and read from, and the password is kept nowhere", async ({
    scratch,
    ring,
  }) => {
    intoVault(scratch, secured());
    await scratch.migrated(withPassword);
    expect(await stored(scratch)).toEqual(["one"]);

    const byAddress = secured({ serverName: "localhost" }, { hosts: [`${LOOPBACK}:${port}`] });
    scratch.project(
      { src: { connection: "vault", table: `${scratch.keyspace}.t` } },
      { back: table("src", ["id"], { id: "int", v: "text" }) },
      { vault: byAddress },
    );
    const report = await scratch.migrated(withPassword);
    expect(await ring.texts(`${scratch.keyspace}.back`, ["v"])).toEqual([{ v: '"one"' }]);
    expect(scratch.kept() + JSON.stringify(report)).not.toContain("pässword");
  });

  test.for([
    ["an authority that the system does not know", () => secured({ ca: undefined }), /"ca"/],
    ["another authority", () => secured({ ca: stranger.cert }), /"ca"/],
    ["another host's name", () => secured({}, { hosts: [`${LOOPBACK}:${port}`] }), /"serverName"/],
    ["no client certificate", () => secured({ cert: undefined, key: undefined }), /"cert"/],
    ["no TLS", () => secured({}, { tls: undefined }), /give the connection "tls"/],
    ["no user", () => secured({}, { user: undefined }), /asks for a login/],
    ["a wrong password", () => secured(), /refused the login.*WIDEROW_SECRET_VAULT/, "wrong-Pw1"],
  ])("fails with %s, and says what to do", async ([, vault, advice, password], { scratch }) => {
    intoVault(scratch, vault());
    const env = { WIDEROW_SECRET_VAULT: password ?? PASSWORD };
    const { exit, error } = await scratch.report("migrate", env);
    expect([exit, error?.place]).toEqual([1, "connections.vault"]);
    expect(`${error.message} ${error.hint}`).toMatch(advice);
    expect(JSON.stringify(error)).not.toContain(env.WIDEROW_SECRET_VAULT);
  });

  test("takes any certificate only when told to, and says so", async ({ scratch }) => {
    intoVault(scratch, secured({ ca: undefined, verify: false }));
    const { target, notices } = await scratch.report("check", withPassword);
    expect(target.address).toBe(`localhost:${port}`);
    expect(notices).toEqual([expect.stringContaining("is not checked")]);
  });

  test("is reached through a bundle", async ({ scratch }) => {
    const { host_id: node } = (await admin.execute("SELECT host_id FROM system.local")).first();
    const contact = {
      type: "sni_proxy",
      local_dc: "datacenter1",
      contact_points: [String(node)],
      sni_proxy_address: `${LOOPBACK}:${port}`,
    };
    const [ca, cert, key] = [authority.cert, server.cert, server.key].map((f) => readFileSync(f));
    const metadata = createServer({ ca, cert, key, requestCert: true }, (_, response) =>
      response.end(JSON.stringify({ version: 1, contact_info: contact })),
    );
    await once(metadata.listen(0, LOOPBACK), "listening");
    try {
      const zip = new AdmZip();
      const config = { host: "localhost", port: metadata.address().port };
      zip.addFile("config.json", Buffer.from(JSON.stringify(config)));
      zip.addFile("ca.crt", ca);
      for (const part of ["cert", "key"]) zip.addFile(part, readFileSync(client[part]));
      scratch.file("bundle.zip", zip.toBuffer());

      intoVault(scratch, { kind: "cassandra", bundle: "bundle.zip", user: "mover" });
      expect((await scratch.report("migrate", withPassword)).error.hint).toContain("portal");
      await admin.execute(`CREATE KEYSPACE ${scratch.keyspace}
        WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`);
      await scratch.migrated(withPassword);
      expect(await stored(scratch)).toEqual(["one"]);
    } finally {
      metadata.close();
    }

    scratch.file("bundle.zip", "not a zip");
    expect(await scratch.report("migrate", withPassword)).toMatchObject({
      exit: 2,
      error: { message: expect.stringContaining("The bundle bundle.zip cannot be used") },
    });
  });
});
