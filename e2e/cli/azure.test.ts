import { ContainerSASPermissions } from "@azure/storage-blob";
import { describe, expect, onTestFinished } from "vitest";
import { TEST_AZURE, putInAzure } from "../testing/azure";
import { test } from "../testing/fixtures";
import { proxyTo } from "../testing/proxy";
import { table } from "../testing/scratch";
import { served } from "../testing/served";

const tablesOf = (sources) =>
  Object.fromEntries(
    Object.keys(sources).map((name) => [name, table(name, ["id"], { id: "int" })]),
  );
const counts = (report) =>
  Object.fromEntries(Object.entries(report.sources).map(([name, { read }]) => [name, read]));
const sasUrl = (client, permissions, expiresOn = new Date(Date.now() + 3_600_000)) =>
  client.generateSasUrl({ permissions: ContainerSASPermissions.parse(permissions), expiresOn });
const many = `id\n${Array.from({ length: 200_000 }, (_, id) => id).join("\n")}\n`;

describe.skipIf(!TEST_AZURE)("from Azure Blob", () => {
  test("every login and every form of path reads the same blobs", async ({ scratch }) => {
    const { container, client, connection, key } = await putInAzure(
      {
        "in/2018/01/a b+%25#é.csv": "id\n1\n2\n",
        "in/2018/02/b.csv": "id\n3\n",
        "in/2018/02/_SUCCESS": "",
        "in/2018/02/": "",
        "in/2019/01/c.csv": "id\n4\n",
      },
      { access: "container" },
    );
    await client
      .getBlockBlobClient("in/2018/01")
      .upload("", 0, { metadata: { hdi_isfolder: "true" } });
    const { account, endpoint } = connection;
    const sources = {
      wasbs: {
        connection: "key",
        path: `wasbs://${container}@${account}.blob.core.windows.net/in/2018/*/*`,
      },
      abfss: {
        connection: "sas",
        path: `abfss://${container}@${account}.dfs.core.windows.net/in/*/01`,
      },
      plain: { connection: "text", path: `/${container}/in/2018/02` },
      inside: { connection: "open", path: "in/2018/01/a b+%25#é.csv" },
      web: { connection: "key", path: `${endpoint}/${container}/in/2019/01/c.csv` },
    };
    scratch.project(sources, tablesOf(sources), {
      key: connection,
      sas: { ...connection, container },
      text: connection,
      open: { ...connection, container, anonymous: true },
    });
    const sas = await sasUrl(client, "rl");
    const report = await scratch.migrated({
      WIDEROW_SECRET_KEY: key,
      WIDEROW_SECRET_SAS: sas,
      WIDEROW_SECRET_TEXT: TEST_AZURE,
    });
    expect(counts(report)).toEqual({ wasbs: 3, abfss: 3, plain: 1, inside: 2, web: 1 });
    for (const secret of [key, sas.split("sig=")[1]]) expect(scratch.kept()).not.toContain(secret);
  });

  test("a connection that names no container is browsed from its containers down", async ({
    scratch,
  }) => {
    const { container, connection, key } = await putInAzure({ "in/a.csv": "id\n1\n" });
    scratch.project({}, {}, { blob: connection });
    const studio = await served(scratch, [scratch.path], { WIDEROW_SECRET_BLOB: key });
    onTestFinished(() => studio.stop());
    await studio.call("start");
    const namesIn = async (...folder) =>
      (await studio.call("browse", { connection: "blob", folder })).map(({ name }) => name);
    expect(await namesIn()).toContain(container);
    expect(await namesIn(container, "in")).toEqual(["a.csv"]);
  });

  test("a download that is cut goes on, unless the blob has changed", async ({ scratch }) => {
    const { container, client, connection, key } = await putInAzure({ "a.csv": many });
    const cutAt = new Set(["\n120000\n", "\n180000\n"]);
    let onCut = async () => {};
    using proxy = await proxyTo(connection.endpoint, {
      async toClient(chunk) {
        const mark = [...cutAt].find((text) => chunk.includes(text));
        if (!cutAt.delete(mark)) return;
        await onCut();
        return "cut";
      },
    });
    const sources = { src: { connection: "blob", path: `${container}/a.csv` } };
    scratch.project(sources, tablesOf(sources), {
      blob: { ...connection, endpoint: proxy.address },
    });
    const whole = await scratch.report("check", { WIDEROW_SECRET_BLOB: key });
    expect(whole.tables.src.ledger).toMatchObject({ read: 200_000, stored: 200_000 });
    expect(cutAt.size).toBeLessThan(2);

    cutAt.add("\n190000\n").add("\n195000\n");
    onCut = () =>
      client.getBlockBlobClient("a.csv").uploadData(Buffer.from(many.replace("\n7\n", "\n8\n")));
    const changed = await scratch.report("check", { WIDEROW_SECRET_BLOB: key });
    expect(changed.error.message).toMatch(/a\.csv was changed or removed while it was being read/);
  });

  test.for([
    ["a wrong key", () => ({ secret: "A".repeat(88) }), /Azure refused .*Authorization/],
    [
      "an expired SAS",
      async ({ client }) => ({ secret: await sasUrl(client, "rl", new Date(1e12)) }),
      /Azure refused.*SAS/s,
    ],
    [
      "another account's path",
      () => ({ path: "wasbs://c@other.blob.core.windows.net/a" }),
      /in the account other/,
    ],
    ["a blob that no path leads to", () => ({}), /holds a blob with an empty or dotted part/],
  ])("%s is refused, and no secret is shown", async ([, faultOf, message], { scratch }) => {
    const made = await putInAzure({ "in/a.csv": "id\n1\n", "in/": "id\n2\n" });
    const { secret = made.key, path = "in" } = await faultOf(made);
    const sources = { src: { connection: "blob", path } };
    scratch.project(sources, tablesOf(sources), {
      blob: { ...made.connection, container: made.container },
    });
    const { exit, stdout, stderr } = await scratch.cli(["check", scratch.path], {
      WIDEROW_SECRET_BLOB: secret,
    });
    expect(exit).not.toBe(0);
    expect(stdout + stderr).toMatch(message);
    expect(stdout + stderr).not.toContain(secret.slice(-30));
  });
});
