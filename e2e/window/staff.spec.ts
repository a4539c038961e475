import { expect } from "@playwright/test";
import { DATA_SETS, staffStatements } from "../testing/job-data";
import { PASSWORD, TEST_CASSANDRA, TEST_ORACLE, unique } from "../testing/scratch";
import { inOracle } from "../testing/stores";
import { test } from "../testing/studio";

test.skip(!TEST_ORACLE);

const data = DATA_SETS.at(-1);
const right = data.staff;
const tag = unique("").toUpperCase();
const [EMP, DEPT] = [`EMPLOYEES${tag}`, `DEPARTMENTS${tag}`];
const [emp, dept] = [EMP.toLowerCase(), DEPT.toLowerCase()];
const stored = right.employees - 1;
const COLLIDING = `${right.employees} read - 1 rejected - ${right.collisions} overwritten = ${stored - right.collisions} stored`;
const WHOLE = `${right.employees} read - 1 rejected = ${stored} stored`;

test.beforeAll(() => inOracle(staffStatements(data, DEPT, EMP)));

async function expectStaffByDepartment(ring, keyspace) {
  const rows = await ring.rows(`SELECT * FROM ${keyspace}.employees_by_dept`);
  expect(rows.filter((row) => row.employee_id !== null)).toHaveLength(stored);
  const shipping = await ring.rows(
    `SELECT * FROM ${keyspace}.employees_by_dept WHERE department_id = 50`,
  );
  expect(shipping.map((row) => row.department_name)).toEqual(
    Array(right.inDepartment50).fill("Shipping"),
  );
  return rows;
}

async function byDragging(studio, { keyspace }) {
  await studio.newProject("People");
  await studio.connectOracle();
  await studio.aimAt(keyspace);
  await studio.search(tag);
  await studio.dragIn(EMP);
  await studio.type("Table name", "employees_by_dept");
  await studio.dragInAsSource(DEPT);
  const table = studio.table("employees_by_dept");
  await studio.column(studio.source(dept), "DEPARTMENT_NAME").dragTo(table);
  await expect(
    studio.page.getByText(`${stored} of ${right.employees}`, { exact: true }),
  ).toBeVisible();

  await studio.column(table, "department_id").dragTo(studio.zone("Partition key"));
  await studio.column(table, "last_name").dragTo(studio.zone("Clustering"));
  await studio.button("Take employee_id out of the key").click();
  await studio.openColumn("department_name");
  await studio.page.getByLabel("Static").check();
  await studio.expectLedger(COLLIDING);
  await studio.role("tab", /Findings/).click();
  await studio.inspect("model-collision");

  await studio.button("Add employee_id to the key").click();
  await studio.expectLedger(WHOLE);
  await studio.button("Accept this loss", studio.finding("null-key")).click();
  await expect(studio.finding("null-key")).toContainText("accepted");
}

test("staff by department is built by dragging, and a wrong key is mended by its button", async ({
  launch,
  scratch,
  ring,
}) => {
  const { studio } = await launch();
  await byDragging(studio, scratch);
  await studio.role("tab", "Preview").click();
  await studio.inspect("model");
  await studio.role("tab", /Findings/).click();
  await studio.button("Keep them as partitions without rows").click();
  await studio.migrate();
  await studio.inspect("run");
  const rows = await expectStaffByDepartment(ring, scratch.keyspace);
  expect(new Set(rows.map((row) => row.department_id)).size).toBe(
    right.departments + right.unstaffed,
  );

  await studio.button("Rows left behind…").click();
  await expect(studio.page.getByRole("dialog")).toContainText(
    `EMPLOYEE_ID ${right.withoutDepartment}`,
  );
  await studio.inspect("rejects");
  expect(scratch.kept()).not.toContain(PASSWORD);
});

test("the same is done in a browser, through serve", async ({ served, scratch, ring }) => {
  await byDragging(served.studio, scratch);
  await served.studio.migrate();
  await expectStaffByDepartment(ring, scratch.keyspace);
});

test("the same is done with the keyboard alone", async ({ launch, scratch, ring }) => {
  const { studio, page } = await launch();
  const { keyboard } = page;
  const keys = async (...presses) => {
    for (const key of presses) await keyboard.press(key);
  };
  const fill = async (locator, text, key) => {
    await studio.tabTo(locator, key);
    await keys("Control+a");
    await keyboard.type(text);
  };
  const submit = async () => {
    await keys("Enter");
    await expect(page.getByRole("dialog")).toBeHidden();
  };
  const pick = async (menu, item, key) => {
    await studio.pressOn(studio.button(menu), key);
    await studio.pressOn(studio.role("menuitem", item), "ArrowDown");
    await expect(page.getByRole("menu")).toBeHidden();
  };
  const command = async (name) => {
    await keys("Control+k");
    await fill(page.getByRole("combobox", { name: "Commands" }), name);
    await keys("Enter");
  };
  const find = async (name) => {
    await fill(page.getByRole("searchbox"), name, "Shift+Tab");
    await expect(studio.entry(name)).toBeVisible();
    await keys("Tab", "End");
  };

  await studio.pressOn(studio.button("New project"));
  await fill(studio.field("Name"), "People");
  await submit();
  await command("Add a connection");
  await expect(studio.field("Kind")).toBeFocused();
  await keyboard.type("Cas");
  await fill(studio.field("Hosts"), TEST_CASSANDRA);
  await submit();
  await keys("Control+,");
  await studio.tabTo(studio.field("Target connection"));
  await keyboard.type("cas");
  await fill(studio.field("Keyspace"), scratch.keyspace);
  await submit();
  await command("Add a connection");
  for (const [label, text] of Object.entries({
    Address: TEST_ORACLE,
    User: "hr",
    Password: PASSWORD,
  }))
    await fill(studio.field(label), text);
  await submit();

  await find(DEPT);
  await studio.pressOn(studio.button("Add source"));
  await find(EMP);
  await keys("Enter");
  await fill(studio.field("Table name"), "employees_by_dept");
  await keys("Enter");
  await pick("Add to the partition key", "department_id");
  await pick("Add to the clustering", "last_name");
  await studio.pressOn(studio.button("Take employee_id out of the key"), "Shift+Tab");
  await pick("Add a column", "DEPARTMENT_NAME");
  await studio.expectLedger(COLLIDING);

  await studio.tabTo(studio.role("tab", "Preview"), "Shift+Tab");
  await keys("ArrowRight");
  await studio.pressOn(studio.button("Add employee_id to the key"));
  await studio.expectLedger(WHOLE);
  await studio.pressOn(studio.button("Accept this loss"));
  await keys("Control+Enter");
  await studio.expectVerdict("Verified");
  await expectStaffByDepartment(ring, scratch.keyspace);
});

test("a child table dropped on its parent is nested, as a list and then as a map", async ({
  launch,
  scratch,
  ring,
}) => {
  const { studio, page } = await launch();
  await studio.newProject("Departments");
  await studio.connectOracle();
  await studio.aimAt(scratch.keyspace);
  await studio.search(tag);
  await studio.dragIn(DEPT);
  await studio.entry(EMP).dragTo(studio.table(dept));
  await studio.type("Name", "staff");
  await studio.button("Edit the list").click();
  await studio.type("User type", "employee");
  await expect(page.getByRole("cell", { name: /"last_name"/ }).first()).toBeVisible();
  await studio.inspect("nest");

  await studio.button(`Back to ${dept}`).click();
  await studio.pick("Add a column", `Rows of ${emp}`);
  await studio.type("Name", "by_id");
  await studio.button("Edit the list").click();
  await studio.field("Kind").selectOption("map");
  await studio.migrate();

  const [shipping] = await ring.rows(
    `SELECT * FROM ${scratch.keyspace}.${dept} WHERE department_id = 50`,
  );
  const ids = data.employees.filter((row) => row[8] === "50").map(([id]) => Number(id));
  expect(shipping.staff.map((one) => one.employee_id)).toEqual(ids);
  expect(Object.keys(shipping.by_id).map(Number)).toEqual(ids);
});
