import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { Gateway } from "./hbase/gateway";
import { hdfsStore } from "./hdfs/store";

/** The example of RFC 7617. */
const [USER, PASSWORD, BASIC] = ["Aladdin", "open sesame", "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=="];

/** A server that notes the login of each request. */
async function serving(answer) {
  const logins = [];
  const server = createServer(({ url, headers: { authorization } }, response) => {
    logins.push(authorization);
    const [status, body, headers] = answer(url);
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  return { url: `http://127.0.0.1:${server.address().port}`, logins };
}

const access = () => ({
  job: { projectFolder: ".", secrets: { zoo: PASSWORD } },
  signal: new AbortController().signal,
  atEnd: onTestFinished,
});

describe("HBase's gateway", () => {
  test("is sent the password", async () => {
    const { url, logins } = await serving(() => [200, '{"Namespace":["lab"]}']);
    const gateway = await Gateway.open("zoo", { url, user: USER }, access());
    expect([await gateway.namespaces(), logins]).toEqual([["lab"], [BASIC]]);
  });

  test.each([
    [undefined, [401, "", { "www-authenticate": "Negotiate" }], /asks for Kerberos/],
    [undefined, [401], /asks for a login/],
    [USER, [401], /refused the login of "Aladdin"/],
    [undefined, [200, "<html>"], /answered with a page/],
  ])("with the user %s, has the answer %j explained", async (user, answer, words) => {
    const { url } = await serving(() => answer);
    const gateway = await Gateway.open("zoo", { url, user }, access());
    await expect(gateway.namespaces()).rejects.toThrow(words);
  });
});

describe("HDFS", () => {
  async function cluster() {
    const status = { pathSuffix: "", type: "FILE", length: 3, modificationTime: 1 };
    const datanode = await serving(() => [200, "abc"]);
    const namenode = await serving((url) =>
      url.includes("op=OPEN")
        ? [307, "", { location: datanode.url }]
        : [200, JSON.stringify({ FileStatus: status })],
    );
    const connection = { url: namenode.url, user: USER, login: "password" };
    return { status, datanode, namenode, store: await hdfsStore("zoo", connection, access()) };
  }

  test("has the password sent to its namenode, and not to a datanode", async () => {
    const { store, namenode, datanode } = await cluster();
    expect(await text(store.read("/a"))).toBe("abc");
    expect([[...new Set(namenode.logins)], datanode.logins]).toEqual([[BASIC], [undefined]]);
  });

  test("gives no file that has changed since it was first seen", async () => {
    const { store, status } = await cluster();
    await store.stat("a");
    status.modificationTime++;
    await store.stat("/a");
    await expect(text(store.read("/a"))).rejects.toThrow("was changed or removed");
  });
});
