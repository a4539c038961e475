import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { Vault } from "./vault";

function cipherWithNewKey() {
  const [key, start] = [randomBytes(32), randomBytes(16)];
  return {
    encrypt: (text) => createCipheriv("aes-256-ctr", key, start).update(text),
    decrypt: (sealed) => createDecipheriv("aes-256-ctr", key, start).update(sealed).toString(),
  };
}

const hr = { kind: "oracle", connect: "db:1521/orcl", user: "hr" } as const;
const elsewhere = { ...hr, connect: "other:1521/orcl" };
const projectWith = (connection) => ({ connections: { hr: connection } });
const refusal = { code: "login", message: "Refused.", place: "connections.hr" } as const;
const cipher = cipherWithNewKey();

let folder;
const file = () => join(folder, "secrets.json");
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "widerow-unit-"))));
afterEach(() => rmSync(folder, { recursive: true, force: true }));

async function opened(withCipher, environment = {}) {
  const vault = new Vault(withCipher, file());
  await vault.open(projectWith(hr), environment, folder);
  return vault;
}

test("a saved password is there in the next session, and is not readable in its file", async () => {
  await (await opened(cipher)).keep(hr, "tiger");
  expect((await opened(cipher)).secretsFor(projectWith(hr))).toEqual({ hr: "tiger" });
  const { format, secrets } = JSON.parse(readFileSync(file(), "utf8"));
  expect(format).toBe(1);
  expect(Buffer.from(String(Object.values(secrets)), "base64").includes("tiger")).toBe(false);
});

test("without a cipher a password stays in memory", async () => {
  const vault = await opened(undefined);
  await vault.keep(hr, "tiger");
  expect(vault.secretsFor(projectWith(hr))).toEqual({ hr: "tiger" });
  expect([vault.saves, existsSync(file())]).toEqual([false, false]);
});

test("neither a saved password nor the environment's follows a changed address or user", async () => {
  const vault = await opened(cipher, { WIDEROW_SECRET_HR: "lion" });
  expect(vault.secretsFor(projectWith(hr))).toEqual({ hr: "lion" });
  await vault.keep(hr, "tiger");
  for (const changed of [elsewhere, { ...hr, user: "scott" }]) {
    expect(vault.secretsFor(projectWith(changed))).toEqual({});
    expect(vault.locked(projectWith(changed))).toEqual(["hr"]);
  }
});

test("a password that is moved to another login's place in the file does not open", async () => {
  const vault = await opened(cipher);
  await vault.keep(hr, "tiger");
  await vault.keep(elsewhere, "lion");
  const [[one, first], [other, second]] = Object.entries(
    JSON.parse(readFileSync(file(), "utf8")).secrets,
  );
  writeFileSync(file(), JSON.stringify({ format: 1, secrets: { [one]: second, [other]: first } }));
  expect((await opened(cipher)).locked(projectWith(elsewhere))).toEqual(["hr"]);
});

test("a password that the system can no longer decrypt is asked for again", async () => {
  await (await opened(cipher)).keep(hr, "tiger");
  expect((await opened(cipherWithNewKey())).locked(projectWith(hr))).toEqual(["hr"]);
});

test("a refused password is forgotten wherever it came from, but not for another's refusal", async () => {
  const project = projectWith(hr);
  const vault = await opened(cipher, { WIDEROW_SECRET_HR: "tiger" });
  await vault.keep(hr, "tiger");
  await vault.heed(refusal, project, { hr: "a slip in the form" });
  expect(vault.locked(project)).toEqual([]);

  await vault.heed(refusal, project, { hr: "tiger" });
  await vault.open(project, { WIDEROW_SECRET_HR: "tiger" }, folder);
  expect(vault.locked(project)).toEqual(["hr"]);
  expect((await opened(cipher)).locked(project)).toEqual(["hr"]);
});
