import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loginKey } from "./login-key";

const oracle = { kind: "oracle", connect: "db", user: "hr" };
const ring = { kind: "cassandra", hosts: ["a", "b"], user: "ann" };
const hdfs = { kind: "hdfs", url: "swebhdfs://a", login: "token" };
const azure = { kind: "azure", account: "acme" };

test.each([
  [oracle, '["oracle","db","hr"]'],
  [{ ...ring, dataCenter: "dc" }, '["cassandra","a, b","ann"]'],
])("secrets that were saved before %j had further settings are still found", (connection, text) => {
  expect(loginKey(connection, "/p")).toBe(createHash("sha256").update(text).digest("hex"));
});

test.each([
  [oracle, { configDir: "tns" }],
  [oracle, { wallet: "wallet" }],
  [{ ...ring, tls: {} }, { tls: undefined }],
  [{ ...ring, tls: {} }, { tls: { verify: false } }],
  [{ ...ring, tls: {} }, { tls: { serverName: "other" } }],
  [hdfs, { standbys: ["swebhdfs://b"] }],
  [hdfs, { datanodes: { "*": "b" } }],
  [{ ...hdfs, user: "ann" }, { login: "password" }],
  [azure, { endpoint: "https://b.example" }],
  [azure, { account: "other" }],
])("the secret of %j is not for %j", (connection, change) => {
  expect(loginKey({ ...connection, ...change }, "/p")).not.toBe(loginKey(connection, "/p"));
});

test.each([
  [{ ...ring, hosts: [], bundle: "b.zip" }, "b.zip"],
  [{ ...ring, tls: { ca: "ca.pem" } }, "ca.pem"],
  [{ ...oracle, configDir: "." }, "tnsnames.ora"],
  [{ ...oracle, connect: "jdbc:oracle:thin:@db?TNS_ADMIN=." }, "tnsnames.ora"],
])("the secret of %j is not for another %s", (connection, file) => {
  const folder = mkdtempSync(join(tmpdir(), "widerow-unit-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const keyWith = (content) => {
    writeFileSync(join(folder, file), content);
    return loginKey(connection, folder);
  };
  expect(keyWith("one")).toBe(keyWith("one"));
  expect(keyWith("one")).not.toBe(keyWith("two"));
});
