import { writeFileSync } from "node:fs";
import { expect } from "@playwright/test";
import {
  PASSWORD,
  TEST_CASSANDRA,
  TEST_CASSANDRA_HOME,
  TEST_ORACLE,
  table,
} from "../testing/scratch";
import { proxyTo } from "../testing/proxy";
import { inOracle } from "../testing/stores";
import { test } from "../testing/studio";

test("a sample is previewed, checked and migrated, and its rows are in Cassandra", async ({
  launch,
  ring,
}) => {
  await ring.rows("DROP KEYSPACE IF EXISTS sample_staff");
  const { page, studio } = await launch([], { WIDEROW_HOME: TEST_CASSANDRA_HOME });
  await page.getByRole("button", { name: "Staff of a publisher" }).click();

  await page.getByRole("button", { name: "employees_by_dept" }).click();
  await expect(page.getByRole("cell", { name: "Bindery" }).first()).toBeVisible();
  await studio.inspect("sample");
  await page.getByRole("tab", { name: "Findings" }).click();
  await expect(page.getByRole("article").first()).toContainText(/null-key.*employees.csv, line 78/);
  await page.getByRole("tab", { name: "CQL" }).click();
  await expect(page.getByRole("tabpanel")).toContainText('"department_name" text STATIC');
  expect(await ring.hasKeyspace("sample_staff")).toBe(false);

  await studio.migrate();
  await expect(studio.role("region", "Report").getByText("verified", { exact: true })).toHaveCount(
    4,
  );
  const rows = await ring.rows("SELECT * FROM sample_staff.employees_by_dept");
  expect(rows).toHaveLength(119);
  expect(rows.find((row) => row.employee_id === 2).department_name).toBe("Bindery");
});

test("an opened project connects to nothing until asked, and a loss stops it", async ({
  launch,
  scratch,
  ring,
}) => {
  let contacted = false;
  const proxy = await proxyTo(TEST_CASSANDRA, { toServer: () => (contacted = true) });
  const markup = "<img src=x onerror=alert(1)>";
  const src = scratch.file("a.csv", `k,v\n1,${markup}\n1,${markup}`);
  scratch.project(
    { src },
    { t: table("src", ["k"], { k: "int", v: "text" }) },
    { ring: { kind: "cassandra", hosts: [proxy.address] } },
  );

  const { app, page, studio } = await launch();
  // The system's file dialog is outside the page, where Playwright cannot click.
  await app.evaluate(
    ({ dialog }, path) => (dialog.showOpenDialog = async () => ({ filePaths: [path] })),
    scratch.path,
  );
  await studio.button("Open a project…").click();
  await expect(page.getByText("Nothing has been read yet")).toBeVisible();
  expect(contacted).toBe(false);

  await studio.migrate("Blocked");
  await expect(page.getByRole("article")).toContainText(markup);
  await studio.button("Model").click();
  await expect(page.getByRole("cell", { name: markup })).toBeVisible();
  expect([contacted, await ring.hasKeyspace(scratch.keyspace)]).toEqual([true, false]);

  writeFileSync(scratch.path, "{");
  await studio.type("Table name", "other");
  await expect(page.getByText("Not saved: Another program has changed")).toBeVisible();
  await studio.button("Dismiss").click();
  await studio.button("Projects").click();
  await studio.button("Open a project…").click();
  await expect(page.getByRole("alert")).toContainText("not valid JSON");
  proxy.close();
});

test("a password is asked for, and asked for again when it is wrong", async ({
  launch,
  scratch,
  ring,
}) => {
  test.skip(!TEST_ORACLE);
  const { keyspace } = scratch;
  await inOracle([`CREATE TABLE ${keyspace} (id NUMBER)`, `INSERT INTO ${keyspace} VALUES (7)`]);
  scratch.project(
    { src: { connection: "hr", table: keyspace } },
    { t: table("src", ["id"], { id: "int" }) },
  );
  const { page, studio } = await launch([scratch.path]);
  const migrateWith = async (password) => {
    await studio.button("Migrate").click();
    await page.getByLabel("Password of hr").fill(password);
    await studio.button("Continue").click();
  };
  await migrateWith("wrong");
  await expect(page.getByRole("alert")).toContainText("ORA-01017");
  await migrateWith(PASSWORD);
  await studio.expectVerdict("Verified");
  expect(await ring.texts(`${keyspace}.t`, ["id"])).toEqual([{ id: "7" }]);
  expect(scratch.kept()).not.toContain(PASSWORD);

  await studio.button("Connections").click();
  await studio.inspect("connections");
  await studio.fillConnection("Oracle", { Address: TEST_ORACLE, User: "hr", Password: "wrong" });
  await expect(page.getByRole("dialog")).toContainText("stays in memory");
  await studio.button("Test").click();
  await expect(page.getByRole("dialog")).toContainText("ORA-01017");
  await studio.inspect("connection-error");
  await studio.field("Password").fill(PASSWORD);
  await studio.button("Test").click();
  await expect(page.getByRole("dialog").getByRole("status")).toContainText("Oracle");
});

test("the page has no Node, no network, no other files and nowhere to go", async ({ launch }) => {
  const { app, page, errors } = await launch();
  await expect(page.getByRole("heading", { name: "Widerow" })).toBeVisible();
  const preferences = await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
  });
  const outside = await app.evaluate(
    async ({ net }) => (await net.fetch("widerow://studio/assets/..%2f..%2fcli.js")).status,
  );
  expect(outside).toBe(404);

  const seen = await page.evaluate(async () => {
    document.body.append(
      Object.assign(document.createElement("script"), { textContent: "window.injected = true" }),
    );
    location.href = "widerow://studio/elsewhere.html";
    return {
      node: [typeof require, typeof process],
      injected: "injected" in window,
      fetched: await fetch("/index.html").then(
        () => true,
        () => false,
      ),
      opened: window.open("widerow://studio/index.html") !== null,
      call: await window.widerow.call("openSample", { id: "../x" }),
    };
  });
  expect(seen).toMatchObject({
    node: ["undefined", "undefined"],
    injected: false,
    fetched: false,
    opened: false,
    call: { ok: false },
  });
  expect(await page.evaluate(() => location.href)).toBe("widerow://studio/index.html");
  expect(errors.splice(0).join()).toContain("Content Security Policy");
});

test("a run shows its stages, quitting asks first, and Escape stops it with what was written", async ({
  launch,
  scratch,
  ring,
}) => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const proxy = await proxyTo(TEST_CASSANDRA, {
    toServer: (chunk) => chunk.includes("marker") && held,
  });
  const src = scratch.file(
    "a.csv",
    ["k,v", ...Array.from({ length: 5000 }, (_, k) => `${k},marker`)].join("\n"),
  );
  scratch.project(
    { src },
    { t: table("src", ["k"], { k: "int", v: "text" }) },
    { ring: { kind: "cassandra", hosts: [proxy.address] } },
  );
  const { app, page, studio } = await launch([scratch.path]);
  await studio.button("Runs").click();
  await studio.inspect("runs-empty");
  await studio.button("Migrate").click();
  await expect(studio.role("region", "Run")).toContainText(/Read · 5,000 rows.*Loading/);
  await studio.inspect("running");
  // The system's dialog is outside the page, so it is answered here, with its default button.
  const question = await app.evaluate(
    ({ BrowserWindow, dialog }) =>
      new Promise((resolve) => {
        dialog.showMessageBoxSync = (_, { message, defaultId }) => (resolve(message), defaultId);
        BrowserWindow.getAllWindows()[0].close();
      }),
  );
  expect(question).toContain("A run is under way");
  await page.keyboard.press("Escape");
  await studio.expectVerdict("Stopping");
  release();
  await studio.expectVerdict("Interrupted");
  const rows = await ring.rows(`SELECT k FROM ${scratch.keyspace}.t`);
  await studio.expectVerdict(`acknowledged ${rows.length} of the 5,000 rows`);
  proxy.close();
});

test("between files, a join is proposed from names and values", async ({ launch }) => {
  const { page, studio } = await launch();
  await studio.button(/^Staff of a publisher/).click();
  await studio.column(studio.source("dept"), "name").dragTo(studio.table("employees"));
  await expect(studio.field("Equal to, from dept")).toHaveValue("dept.department_id");
  await studio.inspect("join-proposed");
  await studio.button("Join").click();
  await expect(page.getByText("119 of 120 rows match")).toBeVisible();
  await expect(page.getByRole("columnheader", { name: "dept_name" })).toBeVisible();
});

test("a file that is dropped on a table is joined or nested, as the user says", async ({
  launch,
}) => {
  const { page, studio } = await launch();
  await studio.button(/^Staff of a publisher/).click();
  await studio.source("dept").getByText("dept", { exact: true }).dragTo(studio.table("employees"));
  await expect(studio.role("dialog", "Join or nest dept?")).toBeVisible();
  await studio.inspect("join-or-nest");
  await studio.button("Join").click();
  await expect(studio.field("Equal to, from dept")).toHaveValue("dept.department_id");
  await studio.button("Join").click();
  await expect(page.getByText("119 of 120 rows match")).toBeVisible();
});

test("a screen that fails to draw says so, and leaves the rest of the window working", async ({
  launch,
}) => {
  const { page, studio, errors } = await launch();
  await studio.button(/^Staff of a publisher/).click();
  await expect(studio.table("employees")).toBeVisible();
  await studio.button("Runs").click();
  await page.evaluate(() => {
    const { observe } = ResizeObserver.prototype;
    window.mend = () => (ResizeObserver.prototype.observe = observe);
    ResizeObserver.prototype.observe = () => {
      throw new Error("a planted fault");
    };
  });
  await studio.button("Model").click();
  await expect(page.getByText("That is a fault in Widerow: a planted fault")).toBeVisible();
  await expect(studio.button("Undo")).toBeVisible();

  await page.evaluate(() => void window.mend());
  await studio.inspect("fault");
  await studio.button("Try again").click();
  await expect(studio.table("employees")).toBeVisible();
  expect(errors.splice(0).filter((error) => !error.includes("a planted fault"))).toEqual([]);
});
