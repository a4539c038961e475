import { describe, expect } from "vitest";
import { test } from "../testing/fixtures";
import { answerOf, basic, certificates, httpFront } from "../testing/fronts";
import { PASSWORD, TEST_HDFS, table, unique } from "../testing/scratch";
import { putInHdfs } from "../testing/stores";

const TOKEN = "HAAEaGRmcwRoZGZzAIoBjS0token_-9";
const many = `id\n${Array.from({ length: 100_000 }, (_, id) => id).join("\n")}\n`;

const namenode = (url) =>
  answerOf(
    TEST_HDFS.replace("webhdfs", "http") + url.pathname.replace(/^\/gateway\/\w+/, "") + url.search,
  );
/** As HttpFS does, it fetches the data itself. */
async function direct(url) {
  const answer = await namenode(url);
  return answer.headers.location ? answerOf(answer.headers.location) : answer;
}
/** The namenode, with each redirect changed by `change`. */
const redirecting = (change) => async (url) => {
  const answer = await namenode(url);
  const { location } = answer.headers;
  return location ? { ...answer, headers: { location: change(new URL(location), url) } } : answer;
};
const remote = (status, exception, message) => ({
  status,
  body: { RemoteException: { exception, message } },
});
const STANDBY = remote(
  403,
  "StandbyException",
  "Operation category READ is not supported in state standby",
);

/** Checks `path` through each of the connections, and gives the report with the rows stored from each. */
async function checked(scratch, path, connections, env) {
  const each = (make) =>
    Object.fromEntries(Object.keys(connections).map((name) => [name, make(name)]));
  scratch.project(
    each((connection) => ({ connection, path })),
    each((name) => table(name, ["id"], { id: "int" })),
    each((name) => ({ kind: "hdfs", ...connections[name] })),
  );
  const report = await scratch.report("check", env);
  const ledgers = Object.values(report.tables).map(({ ledger }) => [ledger.read, ledger.stored]);
  return { ...report, ledgers };
}

describe("from HDFS", () => {
  test("a folder is listed page by page, or at once where Hadoop is old", async ({ scratch }) => {
    const folder = `/${unique("pages")}`;
    const names = ["a+b", "c%3A1", "c%3A2", "d e", "f&é"];
    for (const [id, name] of names.entries()) await putInHdfs(`${folder}/${name}`, `id\n${id}\n`);
    using paged = await httpFront(async (url) => {
      const answer = await namenode(url);
      if (url.searchParams.get("op") !== "LISTSTATUS_BATCH") return answer;
      const body = JSON.parse(answer.body);
      const cut = body.DirectoryListing.partialListing.FileStatuses.FileStatus.splice(
        url.searchParams.has("startAfter") ? 3 : 2,
      );
      body.DirectoryListing.remainingEntries = cut.length;
      return { body };
    });
    using old = await httpFront((url) =>
      url.search.includes("_BATCH")
        ? remote(400, "IllegalArgumentException", 'Invalid value for webhdfs parameter "op"')
        : namenode(url),
    );
    const { ledgers } = await checked(scratch, `hdfs://127.0.0.1:8020${folder}`, {
      paged: { url: `webhdfs://${paged.host}` },
      old: { url: `webhdfs://${old.host}` },
    });
    expect(ledgers).toEqual([
      [5, 5],
      [5, 5],
    ]);
    expect(
      paged.seen.filter(({ url }) => url.search.includes("startAfter")).length,
    ).toBeGreaterThan(1);
    expect(paged.seen.map(({ url }) => url.searchParams.get("op"))).not.toContain("LISTSTATUS");
  });

  test("a read that is cut goes on at the next byte, on the namenode that took over", async ({
    scratch,
  }) => {
    const { path } = await putInHdfs(`/${unique("cut")}.csv`, many);
    let cuts = 0;
    const cutting = (isActive) => async (url) => {
      if (!isActive()) return STANDBY;
      const answer = await direct(url);
      return answer.body.length > 100_000 ? { ...answer, cutAfter: 100_000 + cuts++ } : answer;
    };
    using first = await httpFront(cutting(() => cuts < 3));
    using second = await httpFront(cutting(() => cuts >= 3));
    const { ledgers } = await checked(scratch, path, {
      ha: { url: `webhdfs://${second.host}`, standbys: [`webhdfs://${first.host}`] },
    });
    expect(ledgers).toEqual([[100_000, 100_000]]);
    expect(second.seen.filter(({ url }) => url.searchParams.has("offset")).length).toBeGreaterThan(
      1,
    );
  });

  test("a file that is replaced in mid-read fails the run", async ({ scratch }) => {
    const { path } = await putInHdfs(`/${unique("changed")}.csv`, many);
    using front = await httpFront(async (url) => {
      const answer = await direct(url);
      if (!url.search.includes("OPEN")) return answer;
      await putInHdfs(path, many.replace("\n7\n", "\n8\n"));
      return { ...answer, cutAfter: 1000 };
    });
    const { error } = await checked(scratch, path, { lake: { url: `webhdfs://${front.host}` } });
    expect(error.message).toContain("was changed or removed while it was being read");
  });

  test("TLS, Knox and tokens work, and each secret goes only where it belongs", async ({
    scratch,
  }) => {
    const { path } = await putInHdfs(`/${unique("secured")}.csv`, "id\n1\n2\n");
    const pem = certificates(scratch.folder, ["datanode1.invalid"]);
    const mutual = { ...pem, requestCert: true };
    using datanode = await httpFront((url) => answerOf(url.searchParams.get("_")), mutual);
    const via = (origin) => (location) => `${origin}/data?_=${encodeURIComponent(location)}`;
    const toDatanode = redirecting(via(`https://datanode1.invalid:${datanode.port}`));
    using secured = await httpFront((url, { headers }) => {
      const known =
        url.searchParams.get("delegation") === TOKEN ||
        headers.authorization === basic("ann", PASSWORD);
      url.searchParams.delete("delegation");
      return known ? toDatanode(url) : { status: 401 };
    }, mutual);
    using knox = await httpFront((url, { headers }) => {
      if (headers.authorization !== basic("ann", PASSWORD)) return { status: 401 };
      return url.pathname === "/data"
        ? answerOf(url.searchParams.get("_"))
        : redirecting(via(url.origin))(url);
    }, pem);

    const tls = { ca: "ca.pem", cert: "cert.pem", key: "key.pem", serverName: "localhost" };
    const cluster = { url: `swebhdfs://${secured.host}`, datanodes: { "*": "127.0.0.1" }, tls };
    const password = { user: "ann", login: "password" };
    const { ledgers, error } = await checked(
      scratch,
      path,
      {
        token: { ...cluster, login: "token" },
        front: { ...cluster, ...password },
        knox: {
          url: `https://${knox.host}/gateway/main/webhdfs/v1`,
          ...password,
          datanodes: cluster.datanodes,
          tls,
        },
      },
      {
        WIDEROW_SECRET_TOKEN: TOKEN,
        WIDEROW_SECRET_FRONT: PASSWORD,
        WIDEROW_SECRET_KNOX: PASSWORD,
      },
    );
    expect([error, ledgers]).toEqual([
      undefined,
      [
        [2, 2],
        [2, 2],
        [2, 2],
      ],
    ]);
    expect(datanode.seen.length).toBeGreaterThan(1);
    expect(
      datanode.seen.filter(({ url, headers }) => headers.authorization ?? url.href.includes(TOKEN)),
    ).toEqual([]);

    const untrusted = await checked(scratch, path, { lake: { url: `swebhdfs://${knox.host}` } });
    expect(untrusted.error.hint).toContain('"ca"');
  });

  test("a datanode out of reach suggests the override, and its token stays unseen", async ({
    scratch,
  }) => {
    const { path } = await putInHdfs(`/${unique("far")}.csv`, "id\n1\n");
    const gone = await httpFront(() => ({}));
    gone[Symbol.dispose]();
    using front = await httpFront(
      redirecting(() => `http://${gone.host}/webhdfs/v1/a?op=OPEN&delegation=${TOKEN}`),
    );
    const report = await checked(scratch, path, { lake: { url: `webhdfs://${front.host}` } });
    expect(report.error).toMatchObject({
      message: expect.stringContaining(`The datanode ${gone.host} cannot be reached`),
      hint: expect.stringContaining('"datanodes"'),
    });
    expect(JSON.stringify(report) + scratch.kept()).not.toContain(TOKEN);
  });
});
