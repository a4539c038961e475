import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { hdfsStore } from "./store";

const TOKEN = "HAAEaGRmcw-token";
const remote = (exception, message) => JSON.stringify({ RemoteException: { exception, message } });

async function problemOf(settings, [status, body, headers]) {
  const server = createServer((_, response) => response.writeHead(status, headers).end(body));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const run = {
    job: { projectFolder: ".", secrets: { lake: TOKEN } },
    signal: new AbortController().signal,
    atEnd: onTestFinished,
  };
  const connection = { url: `webhdfs://127.0.0.1:${server.address().port}`, ...settings };
  return hdfsStore("lake", connection, run)
    .then((store) => store.stat("/a"))
    .catch((error) => error.problem);
}

test.each([
  [{}, [403, remote("StandbyException", "state standby")], "unreachable", /"standbys"/],
  [
    {},
    [403, remote("AccessControlException", "Permission denied: user=dr.who")],
    "login",
    /dr\.who/,
  ],
  [{}, [401, "<html>", { "www-authenticate": "Negotiate" }], "login", /Kerberos.*"token"/],
  [{}, [401, "<html>", { "www-authenticate": "Basic" }], "login", /Knox/],
  [{}, [200, "<html>"], "unreachable", /not WebHDFS/],
  [
    { login: "token" },
    [403, remote("InvalidToken", `token ${TOKEN} is expired`)],
    "login",
    /expired.*connections\.lake/,
  ],
  [
    { login: "token" },
    [403, remote("SecurityException", "Failed to obtain user group information: StandbyException")],
    "unreachable",
    /"standbys"/,
  ],
  [{ url: "hdfs://nn:8020" }, [], "project", /webhdfs:\/\/nn:9870/],
])("with %j, the answer %j is explained", async (settings, answer, code, words) => {
  const problem = await problemOf(settings, answer);
  const text = `${problem.message} ${problem.hint} ${problem.place}`;
  expect([problem.code, text]).toEqual([code, expect.stringMatching(words)]);
  expect(text).not.toContain(TOKEN);
});
