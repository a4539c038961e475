import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { describe, expect } from "vitest";
import { freePort } from "../servers/processes";
import { test } from "../testing/fixtures";
import { PASSWORD, TEST_HDFS, TEST_ORACLE, table } from "../testing/scratch";
import { inOracle } from "../testing/stores";

const tables = { t: table("src", ["id"], { id: "int" }) };
const nowhere = async () => `127.0.0.1:${await freePort()}`;

/** Migrates, and expects one message that names the cause, no stack trace, and nothing written. */
async function expectRefusal({ scratch, ring }, status, cause, env = {}) {
  const { exit, stdout, stderr } = await scratch.cli(["migrate", scratch.path], env);
  expect(stderr).toMatch(cause);
  expect(stderr.match(/^Error: /gm)).toHaveLength(1);
  expect(stderr).not.toMatch(/\.c?js:\d|\bnode:|unexpected/);
  expect([exit, stdout]).toEqual([status, ""]);
  expect(await ring.hasKeyspace(scratch.keyspace)).toBe(false);
  return stderr;
}

describe.skipIf(!TEST_ORACLE)("with Oracle", () => {
  const src = { connection: "hr", table: "HR.NO_SUCH_TABLE" };

  test("a wrong password, which is repeated nowhere", async ({ scratch, ring }) => {
    scratch.project({ src }, tables);
    const stderr = await expectRefusal(
      { scratch, ring },
      1,
      /refused the login of "hr": ORA-01017/,
      { WIDEROW_SECRET_HR: "wrong-Horse9" },
    );
    expect(stderr + scratch.kept()).not.toContain("wrong-Horse9");
  });

  test("no password", async ({ scratch, ring }) => {
    scratch.project({ src }, tables);
    await expectRefusal({ scratch, ring }, 2, /needs a password.*Set WIDEROW_SECRET_HR/s, {
      WIDEROW_SECRET_HR: undefined,
    });
  });

  test("an unreachable host", async ({ scratch, ring }) => {
    scratch.project({ src }, tables, {
      hr: { kind: "oracle", connect: `${await nowhere()}/orcl`, user: "hr" },
    });
    await expectRefusal(
      { scratch, ring },
      1,
      /Oracle at 127.0.0.1:\d+\/orcl cannot be reached: the connection was refused/,
    );
  });

  test("a missing table", async ({ scratch, ring }) => {
    await inOracle([`CREATE TABLE ${scratch.keyspace} (id NUMBER)`]);
    scratch.project({ src }, tables);
    const stderr = await expectRefusal(
      { scratch, ring },
      2,
      /no table or view HR.NO_SUCH_TABLE.*In HR it can read: /s,
    );
    expect(stderr + scratch.kept()).not.toContain(PASSWORD);
  });
});

test("an unreachable target, which a check does without", async ({ scratch, ring }) => {
  scratch.project({ src: scratch.file("a.csv", "id\n1") }, tables, {
    ring: { kind: "cassandra", hosts: [await nowhere()] },
  });
  await expectRefusal(
    { scratch, ring },
    1,
    /Cassandra at 127.0.0.1:\d+ cannot be reached: the connection was refused/,
  );
  expect(await scratch.report("check")).toMatchObject({
    exit: 0,
    status: "checked",
    notices: [expect.stringContaining("without the target")],
  });
});

test("a missing Cassandra table", async ({ scratch, ring }) => {
  scratch.project({ src: { connection: "ring", table: "system.gone" } }, tables);
  await expectRefusal({ scratch, ring }, 2, /Cassandra has no table system.gone/);
});

test("a missing file, on disk and on HDFS", async ({ scratch, ring }) => {
  scratch.project({ src: { connection: "disk", path: "gone.csv" } }, tables);
  await expectRefusal({ scratch, ring }, 2, /gone.csv does not exist.*at sources.src/s);
  scratch.project({ src: { connection: "lake", path: "/gone.csv" } }, tables);
  await expectRefusal({ scratch, ring }, 2, new RegExp(`${TEST_HDFS}/gone.csv does not exist`));
});

test("an unreachable namenode, and an address that is not its HTTP one", async ({
  scratch,
  ring,
}) => {
  const src = { connection: "lake", path: "/a.csv" };
  scratch.project({ src }, tables, { lake: { kind: "hdfs", url: `webhdfs://${await nowhere()}` } });
  await expectRefusal(
    { scratch, ring },
    1,
    /HDFS at .* cannot be reached: the connection was refused/,
  );
  scratch.project({ src }, tables, { lake: { kind: "hdfs", url: "hdfs://127.0.0.1:8020" } });
  await expectRefusal({ scratch, ring }, 2, /not a WebHDFS address.*9870/s);
});

test("a source that ends after 2 of 5 rows", async ({ scratch, ring }) => {
  const file = "id\n1\n2\n3\n4\n5\n";
  // It closes as a datanode does at the end of a file, so only the count of bytes can tell.
  const hdfs = createServer((request, response) => {
    const status = { FileStatus: { pathSuffix: "", type: "FILE", length: file.length } };
    response.end(request.url.includes("op=OPEN") ? file.slice(0, 7) : JSON.stringify(status));
  });
  await once(hdfs.listen(0, "127.0.0.1"), "listening");
  scratch.project({ src: { connection: "lake", path: "/a.csv" } }, tables, {
    lake: { kind: "hdfs", url: `webhdfs://127.0.0.1:${hdfs.address().port}` },
  });
  await expectRefusal({ scratch, ring }, 1, /failed after 7 of 13 bytes/);
  expect((await scratch.report("migrate")).status).toBe("failed");
  hdfs.close();
});

test("a bad expression", async ({ scratch, ring }) => {
  scratch.project(
    { src: scratch.file("a.csv", "id\n1") },
    { t: table("src", ["id"], { id: "int src.idd" }) },
  );
  await expectRefusal(
    { scratch, ring },
    2,
    /no column src.idd.\n {2}at tables.t.columns\[0\].value\n {2}src has: id./,
  );
});

test("a malformed project, and none at all", async ({ scratch, ring }) => {
  await expectRefusal({ scratch, ring }, 2, /cannot be read: it does not exist/);
  writeFileSync(scratch.path, '{ "format": 1,\n  name }');
  await expectRefusal({ scratch, ring }, 2, /not valid JSON.*line 2/s);
  expect(await scratch.report("check")).toMatchObject({
    exit: 2,
    status: "failed",
    error: { code: "project" },
  });
});
